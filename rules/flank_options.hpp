#pragma once

// Which points could protect another's flank.

#include <vector>

#include "domain/network.hpp"

namespace railmesh::rules {

// While a train passes `point` on `branch`, locking `guard` to `lies` keeps others off the unused branch.
struct FlankOption {
  BoxId point{};
  SegmentId branch{};
  BoxId guard{};
  SegmentId lies{};
  Metres distance = 0;  // between the two points
};

// Leaves out the two ends of a loop: locking one away from the other would forbid a meet there.
std::vector<FlankOption> flank_options(const Network& network);

}  // namespace railmesh::rules
