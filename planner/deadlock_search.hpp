#pragma once

#include "planner/plan.hpp"

namespace railmesh::planner {

struct DeadlockSearch {
  bool complete = false;  // else the search was too large
  std::optional<Finding> deadlock;
};

// Tries every order of taking segments that the plan's orders allow.
DeadlockSearch search_for_deadlock(const Scenario& scenario, const Plan& plan);

}  // namespace railmesh::planner
