#pragma once

#include <span>

#include "domain/train.hpp"

namespace railmesh::simulator {

// From rest to rest over a path, with the world's physics and its driver, and none of the margins of train
// protection. Throws InputError if the train stalls.
Seconds running_time(const TrainType& type, std::span<const Segment> path);

}  // namespace railmesh::simulator
