#pragma once

// How a daemon reaches real equipment.

#include <optional>
#include <string>

#include "domain/names.hpp"
#include "domain/units.hpp"

namespace railmesh {

enum class Parity : std::uint8_t { none, even, odd };
constexpr auto names(Parity /*unused*/) {
  return words("none", "even", "odd");
}

struct ModbusSettings {
  std::string device;   // a serial port, for RTU
  std::string address;  // or HOST:PORT, for TCP
  int baud = 115'200;
  Parity parity = Parity::none;
  int unit = 1;
  Seconds timeout = 0.1;
  double wheel_pulses = 50;   // for each metre, from the odometer
  double speed_pulses = 250;  // for each metre, from the speed instrument
  int stop_bits = 1;
  bool operator==(const ModbusSettings&) const = default;
};

struct HostAndPort {
  std::string host;
  std::string port;
};

// "board", "10.0.0.5:502" or "[fd00::5]:502".
HostAndPort split_address(const std::string& address, const std::string& usual_port);

}  // namespace railmesh
