#pragma once

#include <memory>

#include "simulator/fleet.hpp"

namespace railmesh::simulator {

// The controllers in this process, over a radio that delays, loses and repeats, with the monitor.
std::unique_ptr<Fleet> make_memory_fleet();

}  // namespace railmesh::simulator
