#include "simulator/world/motion.hpp"

#include <cmath>

namespace railmesh::simulator {
namespace {

constexpr double kOnCurve = 1e-7;  // m²/s²
constexpr Metres kAtTarget = 1e-6;
constexpr Speed kTractionStep = 0.25;
constexpr Metres kLongestTractionStep = 50;

double effort_at(const Traction& traction, Speed speed) {
  const auto above = std::ranges::upper_bound(traction.effort, speed, {}, &Traction::Effort::speed);
  if (above == traction.effort.begin()) return above->newtons;
  const auto below = std::prev(above);
  if (above == traction.effort.end()) return below->newtons;
  return std::lerp(below->newtons, above->newtons, (speed - below->speed) / (above->speed - below->speed));
}

// A target in true metres.
struct Parabola {
  Parabola(const Outlook& outlook, const SpeedTarget& target)
      : left((target.odometer - outlook.odometer) / outlook.scale),
        deceleration(target.deceleration * outlook.scale),
        excess(outlook.speed * outlook.speed - target.speed * target.speed) {}

  [[nodiscard]] bool reached() const { return left <= kAtTarget; }
  [[nodiscard]] double headroom() const { return 2 * deceleration * left - excess; }

  Metres left;
  Acceleration deceleration;
  double excess;  // of the squared speed over the target's
};

}  // namespace

Grip grip(const TrainType& type, Speed speed, Gradient rise) {
  Acceleration pull = -kGravity * rise;
  Acceleration push = type.acceleration;
  if (const auto& traction = type.traction) {
    const double inertia = traction->mass * traction->rotating_factor;
    const auto& [constant, linear, square] = traction->resistance;
    pull = pull / traction->rotating_factor - (constant + linear * speed + square * speed * speed) / inertia;
    push = std::min(push, effort_at(*traction, speed) / inertia);
  }

  // A brake's rating is what it gives on the level, with the running resistance.
  const Acceleration slope = -kGravity * rise;
  return {pull + push, pull, std::min(pull, slope - type.service_brake),
          std::min(pull, slope - type.emergency_brake)};
}

Move within_grip(const TrainType& type, Speed speed, Move move) {
  if (!type.traction || move.acceleration == 0) return move;
  const Metres one_step = (speed + kTractionStep / 2) * kTractionStep / std::abs(move.acceleration);
  return {move.acceleration, std::min({move.lasts, one_step, kLongestTractionStep})};
}

Seconds time_to_cover(Metres distance, Speed speed, Acceleration acceleration) {
  if (!std::isfinite(distance)) return kInfinity;
  const double squared = speed * speed + 2 * acceleration * distance;
  if (squared < 0 || speed + squared == 0) return kInfinity;
  return 2 * distance / (speed + std::sqrt(squared));
}

Metres distance_to_meet(const Outlook& outlook, Acceleration acceleration) {
  const auto to_level = [&](double headroom) {
    return acceleration > 0 && headroom > kOnCurve ? headroom / (2 * acceleration) : kInfinity;
  };
  const Speed ceiling = outlook.envelope.ceiling;
  Metres nearest = to_level(ceiling * ceiling - outlook.speed * outlook.speed);
  for (const SpeedTarget& target : outlook.envelope.targets) {
    const Parabola curve(outlook, target);
    const Acceleration closing = acceleration + curve.deceleration;
    const Metres on_slope =
        closing > 0 && curve.headroom() > kOnCurve ? curve.headroom() / (2 * closing) : kInfinity;
    nearest =
        std::min(nearest, on_slope <= curve.left ? on_slope : std::max(curve.left, to_level(-curve.excess)));
  }
  return nearest;
}

Move drive(const Outlook& outlook, const Grip& grip) {
  const Speed speed = outlook.speed;
  Speed ceiling = outlook.envelope.ceiling;
  Move move{grip.power};
  for (const SpeedTarget& target : outlook.envelope.targets) {
    const Parabola curve(outlook, target);
    if (curve.reached()) {
      ceiling = std::min(ceiling, target.speed);
    } else if (curve.headroom() <= kOnCurve) {
      move = {std::min(move.acceleration, -curve.excess / (2 * curve.left)),
              std::min(move.lasts, curve.left)};
    }
  }
  const double excess = speed * speed - ceiling * ceiling;
  if (excess > kOnCurve || ceiling == 0) {
    move = {grip.service_brake, std::min(move.lasts, excess / (-2 * grip.service_brake))};
  } else if (excess >= -kOnCurve) {
    move.acceleration = std::min(move.acceleration, 0.0);
  }
  move.acceleration = std::max(move.acceleration, grip.service_brake);
  move.lasts = std::min(move.lasts, distance_to_meet(outlook, move.acceleration));
  return move;
}

}  // namespace railmesh::simulator
