#pragma once

#include "planner/plan.hpp"

namespace railmesh::planner {

// An order on every shared segment under which all trains finish, close to the timetable. It keeps the
// plan's orders. Any one order that works holds under any delay, since no train can then take another's turn.
std::optional<Orders> search_for_order(const Scenario& scenario, const Plan& plan);

}  // namespace railmesh::planner
