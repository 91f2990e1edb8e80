#pragma once

// What a box is given when its line is set up. Only this knows the plan: the core gets plain values.

#include "planner/plan.hpp"
#include "switchbox/core.hpp"

namespace railmesh::switchbox {

Config configure(const Scenario& scenario, const Plan& plan, BoxId box);

// The journal of a line that is being set up, with the trains that stand there.
Durable seed(const Scenario& scenario, const Plan& plan, BoxId box);

}  // namespace railmesh::switchbox
