#pragma once

#include "protocol/messages.hpp"
#include "simulator/world/random.hpp"

namespace railmesh::simulator {

// A controller's two clocks, as the world's time goes by.
class BoardClock {
 public:
  [[nodiscard]] Seconds monotonic(Seconds now) const { return reading_ + (now - since_) * rate_; }
  [[nodiscard]] Seconds timetable(Seconds now) const { return now + jump_; }
  // The world's time when the monotonic clock will show this.
  [[nodiscard]] Seconds when(Seconds monotonic) const { return since_ + (monotonic - reading_) / rate_; }

  void restart(Seconds now) {
    since_ = now;
    reading_ = 0;
  }

  // The fault clock_drift begins or ends.
  void drift(Seconds now, bool active, Random& random) {
    reading_ = monotonic(now);
    since_ = now;
    rate_ = active ? 1 + random.between(-kClockError, kClockError) : 1;
    jump_ = active ? random.between(-kLongestJump, kLongestJump) : 0;
  }

 private:
  static constexpr Seconds kLongestJump = 3600;

  Seconds since_ = 0;
  Seconds reading_ = 0;  // then
  double rate_ = 1;
  Seconds jump_ = 0;
};

}  // namespace railmesh::simulator
