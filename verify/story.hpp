#pragma once

// A run of events, told for people.

#include <span>

#include "verify/chart.hpp"
#include "verify/system.hpp"

namespace railmesh::verify {

// Makes the event happen, on a system of slow boxes.
Scene narrate(System& system, World& world, const Event& event);

// Where these trains stand and what they wait for. The trains that they wait for are marked too.
Finding describe_jam(const Line& line, const World& world, std::span<const TrainId> trains);

}  // namespace railmesh::verify
