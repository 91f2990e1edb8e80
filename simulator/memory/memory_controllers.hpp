#pragma once

#include <memory>

#include "simulator/session.hpp"

namespace railmesh::simulator {

// The controllers in this process, over a radio that delays, loses and repeats, with the monitor.
std::unique_ptr<Controllers> make_memory_controllers();

// A whole run in virtual time.
Outcome simulate(const Scenario& scenario, const Plan& plan, std::uint64_t seed,
                 std::vector<Observer*> observers = {});

}  // namespace railmesh::simulator
