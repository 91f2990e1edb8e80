#pragma once

// The box's core with its timers: what the daemon and the simulator drive. Times are the host's
// monotonic seconds.

#include "switchbox/core.hpp"

namespace railmesh::switchbox {

class Controller {
 public:
  // Call start() next.
  Controller(Config config, Durable journal);

  [[nodiscard]] Effects start(Seconds now);
  [[nodiscard]] Effects handle(Seconds now, const Event& event);

  // Call wake() for as long as next_wake() is not in the future.
  [[nodiscard]] Seconds next_wake() const { return std::ranges::min(deadlines_); }
  [[nodiscard]] Effects wake(Seconds now);

  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] const Durable& durable() const { return state_.durable; }
  [[nodiscard]] Alarms alarms() const { return switchbox::alarms(state_); }
  [[nodiscard]] BoxStatus status() const { return switchbox::status(config_, state_); }

 private:
  void set_timers(Seconds now);

  Config config_;
  State state_;
  std::array<Seconds, kTimers> deadlines_{};
};

}  // namespace railmesh::switchbox
