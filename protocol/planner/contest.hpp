#pragma once

// The trains' contest for segments, with everything else left out: a train takes its segments one by one,
// and moves at once when it has a whole hop. It is small enough to search where the quick proof has doubts.

#include <optional>

#include "protocol/plan.hpp"

namespace railmesh::planner {

struct ContestResult {
  bool complete = false;  // else the search was too large
  std::optional<Finding> deadlock;
};

// Tries every order that the plan's orders allow.
ContestResult search_for_deadlock(const Scenario& scenario, const Plan& plan);

// An order on every shared segment under which all trains finish, close to the timetable. It keeps the
// plan's orders. Any one order that works holds under any delay, since no train can then take another's turn.
std::optional<Orders> search_for_order(const Scenario& scenario, const Plan& plan);

}  // namespace railmesh::planner
