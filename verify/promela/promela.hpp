#pragma once

// A model of a scenario for SPIN. It follows the same plan, but states the rules of reserving and locking
// afresh, and so is a second opinion on those rules and on the plan.

#include <string>

#include "planner/plan.hpp"

namespace railmesh::verify {

// Throws InputError if there are more trains than SPIN can have.
std::string promela_text(const Scenario& scenario, const Plan& plan);

}  // namespace railmesh::verify
