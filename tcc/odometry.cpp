#include "tcc/odometry.hpp"

namespace railmesh::tcc {
namespace {

constexpr Metres kPlay = 0.1;
constexpr Metres kLongestRollBack = kPassingMargin / 2;  // the brake needs the other half

std::optional<Interval> overlap(const Interval& one, const Interval& other) {
  const Interval both{std::max(one.low, other.low), std::min(one.high, other.high)};
  if (both.low > both.high) return std::nullopt;
  return both;
}

}  // namespace

bool Odometry::update(const Config& config, const Leg& leg, const TrainReading& reading) {
  if (!(reading.odometer >= furthest_ - kLongestRollBack))
    return false;  // or it was reset, or is not a number
  rolls_back_ = reading.odometer < std::min(odometer_, furthest_ - kPlay);
  odometer_ = reading.odometer;
  furthest_ = std::max(furthest_, odometer_);
  if (reading.beacon && reading.beacon->odometer > odometer_) undone_ = reading.beacon;
  return !reading.beacon || reading.beacon->odometer <= anchor_.odometer || reading.beacon == undone_ ||
         sight(config, leg, *reading.beacon);
}

bool Odometry::sight(const Config& config, const Leg& leg, const BeaconSighting& sighting) {
  const auto& beacons = config.plan->beacons.all();
  if (!beacons.has(sighting.beacon)) return false;
  const Beacon& beacon = beacons[sighting.beacon];
  const Interval reckoned = head_at(sighting.odometer);
  const auto steps = config.journey->steps_of(leg);
  for (auto step = std::ranges::lower_bound(steps, reckoned.low - kBeaconError, {}, &Step::end);
       step != steps.end() && step->start <= reckoned.high + kBeaconError; ++step) {
    if (step->segment != beacon.segment || step->heading != beacon.heading) continue;
    const Metres at = step->start + beacon.along;
    const auto both = overlap(reckoned, {at - kBeaconError, at + kBeaconError});
    if (both) anchor_ = {*both, sighting.odometer};
    return both.has_value();
  }
  return false;
}

void Odometry::narrow(const Interval& bounds) {
  if (const auto both = overlap(head(), bounds)) anchor_ = {*both, odometer_};
}

void Odometry::reverse(Metres from, Metres to, Metres train_length) {
  const Interval old = head();
  const Metres mirror = to + from + train_length;
  anchor_ = {{mirror - old.high, mirror - old.low}, odometer_};
  furthest_ = odometer_;
}

Interval Odometry::head_at(Metres odometer) const {
  const Metres run = odometer - anchor_.odometer;
  const auto [least, most] = std::minmax({run / (1 + kOdometerError), run / (1 - kOdometerError)});
  return {anchor_.head.low + least, anchor_.head.high + most};
}

Metres Odometry::may_reach(Metres place) const {
  return anchor_.odometer + (place - anchor_.head.high) * (1 - kOdometerError);
}

Metres Odometry::has_reached(Metres place) const {
  return anchor_.odometer + (place - anchor_.head.low) * (1 + kOdometerError);
}

}  // namespace railmesh::tcc
