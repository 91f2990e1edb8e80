#pragma once

// Every quantity inside the product is in SI units. Files and screens use km/h and per mille, and
// convert where they are read or written.

#include <limits>
#include <string>

namespace railmesh {

using Metres = double;
using Seconds = double;
using Speed = double;         // m/s
using Acceleration = double;  // m/s²
using Gradient = double;      // rise over run

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr Acceleration kGravity = 9.80665;

constexpr Speed from_kmh(double kmh) {
  return kmh / 3.6;
}
constexpr double to_kmh(Speed speed) {
  return speed * 3.6;
}
constexpr Gradient from_per_mille(double per_mille) {
  return per_mille / 1000;
}
constexpr double to_per_mille(Gradient gradient) {
  return gradient * 1000;
}

// "07:30:05". Hours go on past 24.
std::string clock_time(Seconds time);

}  // namespace railmesh
