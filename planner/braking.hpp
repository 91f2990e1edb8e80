#pragma once

// How fast a train may go, and how soon it must brake. The planner places stops with the same figures
// by which the train's computer supervises them. docs/protection.md derives the formulas.

#include "domain/field.hpp"
#include "domain/train.hpp"

namespace railmesh {

// A train has arrived once it stands with its worst front end this close to the aim.
inline constexpr Metres kArrivalWindow = 1;

// A box is cleared once the worst rear end is this far beyond it.
inline constexpr Metres kPassingMargin = 2;

// No train is ever let closer than this to a box that it may not pass.
inline constexpr Metres kLastGap = 1.5;

// The three speeds that supervise one limit.
struct SpeedBand {
  Speed permitted = 0;     // the driver keeps to this
  Speed warning = 0;       // traction is cut
  Speed intervention = 0;  // the emergency brake is applied
};

// The approach to a stop or to a lower limit. Places are metres along the journey.
struct Curve {
  Metres aim = 0;     // the driver is down to the band's permitted speed here
  Metres danger = 0;  // the emergency brake has the train down to `top` here, whatever the driver does
  SpeedBand band;     // all zero for a stop
  Speed top = 0;
  Acceleration deceleration = 0;  // of the driver's curve
  Acceleration pull = 0;          // of gravity, on the worst descent of the approach
};

SpeedBand speed_band(const TrainType& type, Speed limit, Acceleration pull);

// No lower limit can be kept: the train would break it from a crawl, before its emergency brake bites.
Speed lowest_limit(const TrainType& type, Acceleration pull);

// How far short of a box a train aims: the overlap, or more where its brakes need more.
Metres stand_off(const TrainType& type, Metres overlap, Acceleration pull);

// `room` lies beyond the aim, and is at least stand_off(type, 0, pull).
Curve stop_curve(const TrainType& type, Metres aim, Metres room, Acceleration pull);
Curve slow_curve(const TrainType& type, Metres from, Speed limit, Acceleration pull);

// The driver's target, and the one that gives the warning, for a train that reaches the aim at `odometer`.
SpeedTarget permitted_target(const Curve& curve, Metres odometer);
SpeedTarget warning_target(const Curve& curve, Metres odometer);

// The speed from which the emergency brake can just keep the curve's promise, `left` short of its danger.
Speed intervention_speed(const TrainType& type, const Curve& curve, Metres left);

// An upper bound on the way that the driver's curves take from `speed`.
Metres braking_reach(const TrainType& type, Speed speed, Acceleration pull);

// Whether the brakes can stop the train against this pull at all.
bool can_hold(const TrainType& type, Acceleration pull);

}  // namespace railmesh
