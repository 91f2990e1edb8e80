#pragma once

// Counts whole trains over one way.
//
// Two wheel sensors lie so close that a wheel covers A, then both, then B, which gives its direction. They
// cannot tell the end of a train from a train that stands with no axle on them, and no timeout may decide
// that. So a vehicle detector spans them, and a passage ends when it clears.

#include "firmware/debounce.hpp"

namespace railmesh::firmware {

inline constexpr Millis kWheelSettles = 2;
inline constexpr Millis kVehicleClears = 100;

class AxleCounter {
 public:
  void step(bool wheel_a, bool wheel_b, bool vehicle, Millis elapsed);

  // From A to B, less those from B to A; it wraps.
  [[nodiscard]] std::uint16_t passages() const { return passages_; }
  [[nodiscard]] bool occupied() const { return vehicle_.on() || a_.on() || b_.on(); }

  // The last wheels passed without a vehicle, so one of the detectors is faulty.
  [[nodiscard]] bool saw_stray_wheel() const { return stray_wheel_; }

 private:
  void follow_wheel();
  void end_passage();

  Debounced a_{kWheelSettles, kWheelSettles};
  Debounced b_{kWheelSettles, kWheelSettles};
  Debounced vehicle_{kWheelSettles, kVehicleClears};
  int quarter_ = 0;   // where the wheel is: 0 on neither sensor, 1 on A, 2 on both, 3 on B
  int progress_ = 0;  // quarters that it has moved towards B
  std::int32_t axles_ = 0;
  std::uint16_t passages_ = 0;
  bool vehicle_seen_ = false;
  bool stray_wheel_ = false;
};

}  // namespace railmesh::firmware
