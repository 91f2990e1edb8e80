#pragma once

// The whole logic of an I/O controller, free of I/O: pins and time go in, registers and pins come out.

#include <span>
#include <variant>

#include "firmware/onboard.hpp"
#include "firmware/trackside.hpp"

namespace railmesh::firmware {

// Modbus exception codes.
enum class Refusal : std::uint8_t { none, function, address, value };

class Controller {
 public:
  Controller(Role role, Register wired_ways);

  // `inputs` are the levels that the pins have had for the last `elapsed`.
  void step(const Inputs& inputs, Millis elapsed);
  [[nodiscard]] Outputs outputs() const;

  [[nodiscard]] Status status() const;

  // A command is taken whole or not at all. Only a command feeds the watchdog: a daemon that still reads
  // but no longer decides is as dead as a silent one.
  Refusal write(Register address, std::span<const Register> values);

 private:
  std::variant<Trackside, Onboard> equipment_;
  Register wired_ways_;
  Register sequence_ = 0;
  Register token_ = 0;
  Millis patience_ = 0;  // until the daemon counts as silent
};

}  // namespace railmesh::firmware
