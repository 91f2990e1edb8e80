#pragma once

#include "planner/plan.hpp"
#include "runtime/host/logic.hpp"

namespace railmesh::tcc {

// The train's controller, fitted to the daemon's host. It begins blank. The arguments must outlive it.
std::unique_ptr<runtime::Logic> make_logic(const Scenario& scenario, const Plan& plan, TrainId train);

}  // namespace railmesh::tcc
