#pragma once

#include "planner/plan.hpp"
#include "runtime/host/logic.hpp"

namespace railmesh::switchbox {

// The box's controller, fitted to the daemon's host. It begins blank. The arguments must outlive it.
std::unique_ptr<runtime::Logic> make_logic(const Scenario& scenario, const Plan& plan, BoxId box);

}  // namespace railmesh::switchbox
