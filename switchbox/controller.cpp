#include "switchbox/controller.hpp"

namespace railmesh::switchbox {
namespace {

Seconds duration(const Config& config, Timer timer) {
  switch (timer) {
    case Timer::warning: return kRoadWarning * (1 + kClockError);
    case Timer::barriers: return 2 * (kAmberTime + kRedTime + kBarrierTime);
    case Timer::closure: return kLongestClosure;
    case Timer::detection: return std::max(12.0, 2 * config.point_throw);
    case Timer::dispute: return 2;  // the train's word may outrun the sensor's next reading
    case Timer::repeat: return 5;
  }
  fail("every timer has a duration");
}

}  // namespace

Controller::Controller(Config config, Durable journal)
    : config_(std::move(config)), state_{std::move(journal)} {
  deadlines_.fill(kInfinity);
}

Effects Controller::start(Seconds now) {
  Effects effects = switchbox::start(config_, state_);
  set_timers(now);
  return effects;
}

Effects Controller::handle(Seconds now, const Event& event) {
  Effects effects = step(config_, state_, event);
  set_timers(now);
  return effects;
}

Effects Controller::wake(Seconds now) {
  auto* first = std::ranges::min_element(deadlines_);
  if (*first > now) return {};
  *first = kInfinity;
  return handle(now, Elapsed{static_cast<Timer>(first - deadlines_.begin())});
}

void Controller::set_timers(Seconds now) {
  const Timers ticking = running_timers(state_) & ~state_.elapsed;
  for (std::size_t timer = 0; timer < kTimers; ++timer) {
    if (!ticking[timer]) {
      deadlines_[timer] = kInfinity;
    } else if (deadlines_[timer] == kInfinity) {
      deadlines_[timer] = now + duration(config_, static_cast<Timer>(timer));
    }
  }
}

}  // namespace railmesh::switchbox
