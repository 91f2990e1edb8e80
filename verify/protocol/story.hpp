#pragma once

// A run of events, told for people.

#include "verify/protocol/chart.hpp"
#include "verify/protocol/system.hpp"

namespace railmesh::verify {

// Makes the event happen, on a system of slow boxes.
Scene narrate(System& system, World& world, const Event& event);

}  // namespace railmesh::verify
