#pragma once

#include "planner/journey.hpp"

namespace railmesh::planner {

// Moves a finished journey's jump back to the earliest leg at which it is sound. Each leg before the jump
// is a set of states of its own to the model checker, for every train.
void tighten_lap(Journey& journey);

}  // namespace railmesh::planner
