#pragma once

#include "planner/plan.hpp"

namespace railmesh::planner {

using Berths = Table<SegmentId, std::uint8_t>;

// One-way tracks, and tracks with another beside them unless trains run through them both ways.
Berths find_berths(const Network& network, const std::vector<const Journey*>& routes);

}  // namespace railmesh::planner
