#pragma once

#include "planner/standing.hpp"

namespace railmesh::planner {

// Fills in the gates of a journey that has its route, and the locks of its level crossings.
void add_gates(Draft& draft);

// The lock for a gate that the train does not yet stand on.
Claim lock_for(const Journey& journey, GateIndex gate);

}  // namespace railmesh::planner
