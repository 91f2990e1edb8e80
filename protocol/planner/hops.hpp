#pragma once

#include "protocol/planner/berths.hpp"
#include "protocol/planner/standing.hpp"

namespace railmesh::planner {

// Cuts a journey that has its gates into hops and stages, and lists what each must ask for.
void add_hops(Draft& draft, const Berths& berths);

}  // namespace railmesh::planner
