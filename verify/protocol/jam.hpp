#pragma once

// A deadlock, told for people.

#include <span>

#include "verify/protocol/line.hpp"

namespace railmesh::verify {

// Where these trains stand and what they wait for. The trains that they wait for are marked too.
Finding describe_jam(const Line& line, const World& world, std::span<const TrainId> trains);

}  // namespace railmesh::verify
