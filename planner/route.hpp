#pragma once

#include <set>

#include "planner/standing.hpp"

namespace railmesh::planner {

// Fills in a journey's steps, calls and legs, and the legs of its lap. It keeps off the segments where
// other trains are `parked` if it can.
void lay_route(Draft& draft, const std::set<SegmentId>& parked);

// How many of a leg's first steps the train already stands on as the leg begins.
std::uint32_t steps_stood_on(const Journey& journey, const Leg& leg);

}  // namespace railmesh::planner
