#include "tcc/supervision.hpp"

#include <cmath>

namespace railmesh::tcc {
namespace {

constexpr Speed kSpeedResolution = 1e-6;
constexpr Seconds kLongestLookAway = 2;  // from a train under a warning

// The lowest temporary limit that either of the step's boxes has told of, and that box.
std::pair<Speed, BoxId> temporary_limit(const Situation& situation, const Step& step) {
  std::pair<Speed, BoxId> lowest{kInfinity, {}};
  for (const Link& link : situation.state.ledger.links) {
    if (link.limits == SpeedLimits{}) continue;
    if (const auto track = (*situation.config.scenario)[link.box].track_of(step.segment)) {
      lowest = std::min(lowest, {link.limits[*track].value_or(kInfinity), link.box});
    }
  }
  return lowest;
}

Curve entry_of(const Situation& situation, const Step& step) {
  const Speed limit = temporary_limit(situation, step).first;
  if (limit >= (*situation.config.scenario)[step.segment].speed) return step.entry;
  return slow_curve(*situation.config.type, step.start, limit, step.entry.pull);
}

// The steps from the worst rear end up to a place.
std::span<const Step> steps_up_to(const Situation& situation, Metres place) {
  const Journey& journey = *situation.config.journey;
  const StepIndex first = rear_step(situation);
  const StepIndex leg_end = journey.legs[situation.state.progress.leg].steps_end;
  StepIndex end = first + 1;
  while (end < leg_end && journey.steps[end].start <= place) ++end;
  return journey.steps.slice(first, end);
}

// Gathers the three speeds that hold at present, and the first two for the way ahead.
class Curves {
 public:
  Curves(const Situation& situation, TrainOutputs& outputs)
      : situation_(situation), permitted_(outputs.cab.permitted), warning_(outputs.watch.envelope) {
    permitted_.ceiling = warning_.ceiling = kInfinity;
    permitted_.targets.clear();
    warning_.targets.clear();
  }

  void add_ceiling(const SpeedBand& band) {
    permitted_.ceiling = std::min(permitted_.ceiling, band.permitted);
    warning_.ceiling = std::min(warning_.ceiling, band.warning);
    intervention_ = std::min(intervention_, band.intervention);
  }

  void add_target(const Curve& curve) {
    const Metres aim = situation_.odometry.may_reach(curve.aim);
    permitted_.targets.push_back(permitted_target(curve, aim));
    warning_.targets.push_back(warning_target(curve, aim));
    const Metres left = situation_.odometry.may_reach(curve.danger) - situation_.reading.odometer;
    intervention_ = std::min(intervention_, intervention_speed(*situation_.config.type, curve, left));
  }

  [[nodiscard]] Speed ceiling() const { return permitted_.ceiling; }
  [[nodiscard]] Speed warning() const { return warning_.at(situation_.reading.odometer); }
  [[nodiscard]] Speed intervention() const { return intervention_; }

 private:
  const Situation& situation_;
  Envelope& permitted_;
  Envelope& warning_;
  Speed intervention_ = kInfinity;
};

}  // namespace

StepIndex rear_step(const Situation& situation) {
  const Progress& progress = situation.state.progress;
  const Journey& journey = *situation.config.journey;
  return journey.step_before(journey.legs[progress.leg], progress.cleared);
}

Seconds time_to_brake(const Situation& situation, const Curve& stop) {
  const Speed speed = situation.reading.speed;
  const Metres left = situation.odometry.may_reach(stop.aim) - situation.reading.odometer;
  const double braking = 1 / (2 * stop.deceleration);
  if (speed * speed * braking >= left) return 0;

  Speed top = speed;
  for (const Step& step : steps_up_to(situation, stop.aim)) top = std::max(top, step.entry.band.permitted);
  const Acceleration push = situation.config.type->acceleration + stop.pull;
  const double speeding = 1 / (2 * push);
  const Speed peak = std::min(top, std::sqrt((left + speed * speed * speeding) / (speeding + braking)));
  const Metres cruise = left - (peak * peak - speed * speed) * speeding - peak * peak * braking;
  return (peak - speed) / push + cruise / peak;
}

bool can_stop_for(const Situation& situation, const Curve& stop) {
  const Speed speed = situation.reading.speed;
  if (speed == 0) return situation.odometry.head().high <= stop.danger;
  const Metres left = situation.odometry.may_reach(stop.aim) - situation.reading.odometer;
  return speed * speed <= 2 * stop.deceleration * left + kSpeedResolution;
}

Curve nearest_stop(const Situation& situation) {
  const TrainType& type = *situation.config.type;
  const Metres front = situation.odometry.head().high;
  const Speed speed = situation.reading.speed;
  Curve curve{.aim = front, .pull = -1};
  while (true) {  // a steeper descent within the braking distance makes that distance longer
    const Acceleration pull = std::ranges::max(steps_up_to(situation, curve.aim), {}, &Step::pull).pull;
    if (pull <= curve.pull) return curve;
    const Metres room = stand_off(type, situation.config.scenario->settings.overlap, pull);
    const Metres way = speed * speed / (2 * stop_curve(type, 0, room, pull).deceleration);
    curve = stop_curve(type, front + way / (1 - kOdometerError), room, pull);
  }
}

std::optional<Barred> limit_beyond_keeping(const Situation& situation, Metres up_to) {
  const auto has_limits = [](const Link& link) { return link.limits != SpeedLimits{}; };
  if (std::ranges::none_of(situation.state.ledger.links, has_limits)) return std::nullopt;
  const TrainType& type = *situation.config.type;
  for (const Step& step : steps_up_to(situation, up_to)) {
    const auto [limit, box] = temporary_limit(situation, step);
    if (limit >= lowest_limit(type, step.entry.pull)) continue;
    const Metres room = stand_off(type, situation.config.scenario->settings.overlap, step.entry.pull);
    return Barred{step.segment, box, stop_curve(type, step.start - room, room, step.entry.pull)};
  }
  return std::nullopt;
}

Seconds protect(const Situation& situation, std::span<const Curve* const> stops, bool may_leave,
                TrainOutputs& outputs) {
  const TrainReading& reading = situation.reading;
  const Metres front = situation.odometry.head().high;
  const Curve& nearest = **std::ranges::min_element(stops, {}, &Curve::aim);

  Curves curves(situation, outputs);
  for (const Step& step : steps_up_to(situation, std::max(front, nearest.danger))) {
    const Curve entry = entry_of(situation, step);
    if (step.start <= front) {
      curves.add_ceiling(entry.band);
    } else if (entry.band.permitted < curves.ceiling() || entry.band.intervention < curves.intervention()) {
      curves.add_target(entry);
    }
  }
  for (const Curve* stop : stops) {
    if (std::isfinite(stop->aim)) curves.add_target(*stop);
  }

  const bool moving = reading.speed != 0;
  const bool overran = curves.warning() == 0;
  const bool too_fast = !(reading.speed <= curves.intervention());
  // Then it rolls away, or the brake is on already and stays on until rest.
  const bool told_to_stand = !outputs.cab.go;
  outputs.emergency_brake = moving && (told_to_stand || overran || too_fast);
  outputs.cab.warning = moving && reading.speed >= curves.warning() - kSpeedResolution;
  outputs.cab.go =
      !outputs.emergency_brake && (moving || (may_leave && nearest.aim - front > kArrivalWindow));
  outputs.cab.stop_at = situation.odometry.may_reach(nearest.aim);
  outputs.traction = outputs.cab.go && !outputs.cab.warning;
  if (!outputs.cab.warning && !outputs.emergency_brake) return kInfinity;

  // The envelope is broken already, so only time can bring the next look.
  outputs.watch.envelope = {.ceiling = kInfinity};
  if (outputs.emergency_brake) return kInfinity;
  const Acceleration closing = 2 * situation.config.type->emergency_brake;
  return std::clamp((curves.intervention() - reading.speed) / closing, kTrainCycle, kLongestLookAway);
}

}  // namespace railmesh::tcc
