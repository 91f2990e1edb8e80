#pragma once

#include "planner/berths.hpp"
#include "planner/standing.hpp"

namespace railmesh::planner {

// Cuts a journey that has its gates into hops and stages, and lists what each must ask for.
void add_hops(Draft& draft, const Berths& berths);

}  // namespace railmesh::planner
