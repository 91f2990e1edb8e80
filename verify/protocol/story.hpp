#pragma once

// A run of events, told for people.

#include "verify/protocol/chart.hpp"
#include "verify/protocol/system.hpp"

namespace railmesh::verify {

// Makes the event happen, on a system of slow boxes.
Scene narrate(System& system, World& world, const Event& event);

// "the operator cannot commission T1, since ..."
std::string describe_refusal(const Scenario& scenario, const Event& procedure, std::string_view refusal);

}  // namespace railmesh::verify
