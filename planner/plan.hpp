#pragma once

// The planner. It is a pure function of the scenario, so every controller computes the same plan and no
// one coordinates them.

#include <memory>
#include <vector>

#include "domain/finding.hpp"
#include "domain/scenario.hpp"
#include "planner/journey.hpp"

namespace railmesh {

// For each segment, the trains that must take it in this order, one entry a visit. Mostly empty.
using Orders = Table<SegmentId, std::vector<TrainId>>;

struct Plan {
  Beacons beacons;
  Table<TrainId, std::shared_ptr<const Journey>> journeys;  // trains that run alike share one

  // Where a train may wait without blocking those that come the other way.
  Table<SegmentId, std::uint8_t> berths;

  Orders orders;
  bool imposes_order = false;  // first come, first served might deadlock, so the planner chose the orders

  // Empty if no order of events can deadlock. Otherwise it names the trains and tracks that can.
  std::vector<Finding> deadlocks;

  const Journey& operator[](TrainId train) const { return *journeys[train]; }
};

// Throws InputError if a train cannot make its stops.
Plan make_plan(const Scenario& scenario);

}  // namespace railmesh
