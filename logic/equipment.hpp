#pragma once

// What equipment can do between two cycles.

#include "logic/logic.hpp"

namespace railmesh::logic {

// Every way in which one piece can stand after its move: the station's readings, each time with this piece's
// changed. `controls` are those of the cycle before. If it can stay as it is, that comes first.
std::vector<Values> outcomes(const Logic& logic, InstanceId piece, const Values& readings,
                             const Values& controls);

}  // namespace railmesh::logic
