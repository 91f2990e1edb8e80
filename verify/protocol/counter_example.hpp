#pragma once

// From a run that fails to the shortest telling of it. The system is one of slow boxes.

#include "verify/protocol/reduction.hpp"
#include "verify/protocol/verify.hpp"

namespace railmesh::verify {

// Leaves out every step that the failure can do without.
void prune(System& system, Failure& failure);

CounterExample tell(System& system, const Failure& failure);

}  // namespace railmesh::verify
