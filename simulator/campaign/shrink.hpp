#pragma once

#include "domain/finding.hpp"
#include "domain/scenario.hpp"

namespace railmesh::campaign {

// A scenario with as few faults and trains as could be found that still has this verdict in `sim`. It
// comes back unchanged if it does not have the verdict to begin with.
Scenario shrink(Scenario scenario, Verdict verdict);

}  // namespace railmesh::campaign
