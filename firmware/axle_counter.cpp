#include "firmware/axle_counter.hpp"

namespace railmesh::firmware {

void AxleCounter::step(bool wheel_a, bool wheel_b, bool vehicle, Millis elapsed) {
  a_.step(wheel_a, elapsed);
  b_.step(wheel_b, elapsed);
  vehicle_.step(vehicle, elapsed);
  vehicle_seen_ = vehicle_seen_ || vehicle_.on();
  follow_wheel();
  if (!occupied()) end_passage();
}

void AxleCounter::follow_wheel() {
  const int quarter = a_.on() ? (b_.on() ? 2 : 1) : (b_.on() ? 3 : 0);
  const int turn = (quarter - quarter_ + 4) % 4;
  quarter_ = quarter;
  // When both sensors change at once the direction is unknown, and this wheel will not add up to an axle.
  if (turn == 1) ++progress_;
  if (turn == 3) --progress_;
  if (quarter != 0) return;
  axles_ += progress_ / 4;
  progress_ = 0;
}

void AxleCounter::end_passage() {
  if (axles_ != 0) stray_wheel_ = !vehicle_seen_;
  // No vehicle has a single axle: that is a wheel missed as a train backed off.
  if (vehicle_seen_ && axles_ > 1) ++passages_;
  if (vehicle_seen_ && axles_ < -1) --passages_;
  axles_ = 0;
  vehicle_seen_ = false;
}

}  // namespace railmesh::firmware
