#pragma once

// What the logic sees of the outside. A board layer maps these to its own pins.

#include <cstdint>
#include <optional>

namespace railmesh::firmware {

using Millis = std::uint32_t;

// Time that adds up to `limit` and then stays, so that no timer ever wraps.
constexpr Millis add_up_to(Millis limit, Millis time, Millis elapsed) {
  return time >= limit || elapsed >= limit - time ? limit : time + elapsed;
}

namespace contact {
inline constexpr std::uint8_t kPointFirst = 1U << 0;
inline constexpr std::uint8_t kPointSecond = 1U << 1;
inline constexpr std::uint8_t kBarriersUp = 1U << 2;
inline constexpr std::uint8_t kBarriersDown = 1U << 3;

// On a train, from the odometer. One that cannot tell its direction leaves both open.
inline constexpr std::uint8_t kRollsAb = 1U << 0;
inline constexpr std::uint8_t kRollsBa = 1U << 1;
}  // namespace contact

struct Inputs {
  // Trackside. These have a bit for each way.
  std::uint8_t wheel_a = 0;  // a wheel is over the sensor nearer the A side
  std::uint8_t wheel_b = 0;
  std::uint8_t vehicle = 0;  // a vehicle is over the loop or track circuit that spans both

  std::uint8_t contacts = 0;

  // On a train: what has come since the last step.
  std::uint32_t wheel_pulses = 0;
  std::uint32_t speed_pulses = 0;
  std::optional<std::uint32_t> beacon;

  bool operator==(const Inputs&) const = default;
};

// A bit for each output that is energised. With none, as in a dead controller, the point stays where it
// is, the barriers fall and the train brakes.
using Outputs = std::uint8_t;

namespace output {
inline constexpr Outputs kMotorToFirst = 1U << 0;
inline constexpr Outputs kMotorToSecond = 1U << 1;
inline constexpr Outputs kAmber = 1U << 2;
inline constexpr Outputs kRed = 1U << 3;
inline constexpr Outputs kBell = 1U << 4;
inline constexpr Outputs kHoldBarriersUp = 1U << 5;

inline constexpr Outputs kReleaseBrake = 1U << 0;
inline constexpr Outputs kAllowTraction = 1U << 1;
inline constexpr Outputs kReverserAb = 1U << 2;
inline constexpr Outputs kReverserBa = 1U << 3;
}  // namespace output

}  // namespace railmesh::firmware
