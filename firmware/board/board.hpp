#pragma once

// All that the firmware asks of a board. A port to another chip implements these and nothing else.

#include <cstdint>
#include <optional>

#include "firmware/pins.hpp"
#include "firmware/registers.hpp"

namespace railmesh::firmware::board {

enum class Port : std::uint8_t { modbus, rig, beacon };

struct Setup {
  Role role = Role::trackside;
  bool rig = false;
  Register wired_ways = 0;
};

// Starts the clock and the ports with every output dead, and reads the jumpers.
Setup start();

// It wraps.
Millis now();

// The levels now, and the pulses since the last call. Beacons come through their port.
Inputs sample();

// Also feeds the chip's own watchdog, which resets it, outputs dead, if the calls stop.
void drive(Outputs outputs);

std::optional<std::uint8_t> receive(Port port);
bool can_send(Port port);
void send(Port port, std::uint8_t byte);

// Until the clock ticks or a byte comes.
void sleep();

}  // namespace railmesh::firmware::board

namespace railmesh::firmware {

// The board calls this once memory is ready.
[[noreturn]] void run();

}  // namespace railmesh::firmware
