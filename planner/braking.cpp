#include "planner/braking.hpp"

#include <cmath>

#include "domain/beacons.hpp"

namespace railmesh {
namespace {

// From the last good reading until the brake is commanded, even if the computer dies in between.
constexpr Seconds kReaction = kTrainCycle + kTrainWatchdog;

constexpr Speed kTolerance = from_kmh(4.8);  // the most that a train ever runs above a limit
constexpr Speed kBandStep = from_kmh(1);     // from permitted to warning, and at least that to intervention
constexpr Speed kSlowestPermitted = from_kmh(2);

// The warning curve is this much steeper than the driver's, and ends this much later.
constexpr double kWarningSteeper = 1.1;
constexpr Metres kWarningLater = 1;
constexpr Speed kAboveWarning = 0.1;  // the least gap from the warning curve to the intervention curve

// The odometer may count this little for each metre that the worst front end advances.
constexpr double kOdometerShare = 1 - kOdometerError;

// An emergency stop at its worst: full power until the command, then gravity alone until the brake bites.
struct EmergencyStop {
  EmergencyStop(const TrainType& type, Acceleration pull)
      : delay(kReaction + type.brake_delay),
        gain((type.acceleration + pull) * kReaction + pull * type.brake_delay),
        credit(pull * type.brake_delay * type.brake_delay / 2),
        brake(type.emergency_brake - pull) {
    require(brake > 0, "the brake is stronger than the descent");
  }

  [[nodiscard]] Metres way(Speed from, Speed down_to) const {
    const Speed peak = from + gain;
    return peak * delay - credit + (peak * peak - down_to * down_to) / (2 * brake);
  }

  // How fast way() grows with the speed, at a standstill.
  [[nodiscard]] Seconds slope() const { return delay + (gain + kAboveWarning) / brake; }

  Seconds delay;
  Speed gain;
  Metres credit;  // the train is below its peak speed for most of the delay
  Acceleration brake;
};

// The driver keeps a reserve for an odometer that runs fast.
Acceleration service_deceleration(const TrainType& type, Acceleration pull) {
  const Acceleration under_emergency = 0.9 * (type.emergency_brake - pull) / kWarningSteeper;
  return std::min(kOdometerShare * (type.service_brake - pull), under_emergency);
}

}  // namespace

SpeedBand speed_band(const TrainType& type, Speed limit, Acceleration pull) {
  limit = std::min(limit, type.max_speed);
  const Speed intervention = std::max(limit + kTolerance - EmergencyStop(type, pull).gain,
                                      std::min(limit, kSlowestPermitted) + 2 * kBandStep);
  const Speed permitted = std::min(limit, intervention - 2 * kBandStep);
  return {permitted, permitted + kBandStep, intervention};
}

Speed lowest_limit(const TrainType& type, Acceleration pull) {
  const Speed excess = 2 * kBandStep + EmergencyStop(type, pull).gain - kTolerance;
  return excess > 0 ? kSlowestPermitted + excess : 0;
}

Metres stand_off(const TrainType& type, Metres overlap, Acceleration pull) {
  const Metres from_rest = EmergencyStop(type, pull).way(kAboveWarning, 0);
  return std::max(overlap, kLastGap + (kWarningLater + 2 * from_rest) / kOdometerShare);
}

Curve stop_curve(const TrainType& type, Metres aim, Metres room, Acceleration pull) {
  // The steepest warning parabola that stays under the intervention curve at every speed.
  const EmergencyStop stop(type, pull);
  const Metres spare = (room - kLastGap) * kOdometerShare - kWarningLater - stop.way(kAboveWarning, 0);
  const Acceleration steepest = 1 / (1 / stop.brake + stop.slope() * stop.slope() / (2 * spare));
  return {.aim = aim,
          .danger = aim + room - kLastGap,
          .deceleration = std::min(service_deceleration(type, pull), steepest / kWarningSteeper),
          .pull = pull};
}

Curve slow_curve(const TrainType& type, Metres from, Speed limit, Acceleration pull) {
  Curve curve{.danger = from,
              .band = speed_band(type, limit, pull),
              .top = std::min(limit, type.max_speed) + kTolerance,
              .deceleration = service_deceleration(type, pull),
              .pull = pull};

  // Aim so far short that the warning parabola is under the intervention curve where they come closest.
  const EmergencyStop stop(type, pull);
  const Acceleration warning = curve.deceleration * kWarningSteeper;
  const Speed closest = std::max(curve.band.warning, stop.slope() / (1 / warning - 1 / stop.brake));
  const Metres on_warning_curve =
      (closest * closest - curve.band.warning * curve.band.warning) / (2 * warning);
  const Metres shortfall = stop.way(closest + kAboveWarning, curve.top) - on_warning_curve;
  curve.aim = from - (std::max(0.0, shortfall) + kWarningLater) / kOdometerShare;
  return curve;
}

SpeedTarget permitted_target(const Curve& curve, Metres odometer) {
  return {odometer, curve.band.permitted, curve.deceleration};
}

SpeedTarget warning_target(const Curve& curve, Metres odometer) {
  return {odometer + kWarningLater, curve.band.warning, curve.deceleration * kWarningSteeper};
}

Speed intervention_speed(const TrainType& type, const Curve& curve, Metres left) {
  const EmergencyStop stop(type, curve.pull);
  const Speed lag = stop.brake * stop.delay;
  const double squared = lag * lag + curve.top * curve.top + 2 * stop.brake * (left + stop.credit);
  return std::max(curve.band.intervention, std::sqrt(std::max(0.0, squared)) - lag - stop.gain);
}

Metres braking_reach(const TrainType& type, Speed speed, Acceleration pull) {
  const Metres by_driver = speed * speed / (2 * service_deceleration(type, pull));
  return (by_driver + EmergencyStop(type, pull).way(speed, speed)) * (1 + 2 * kOdometerError);
}

bool can_hold(const TrainType& type, Acceleration pull) {
  constexpr Acceleration kLeastUseful = 0.02;
  return std::min(type.service_brake, type.emergency_brake) - pull >= kLeastUseful;
}

}  // namespace railmesh
