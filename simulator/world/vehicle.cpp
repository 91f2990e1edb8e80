#include "simulator/world/vehicle.hpp"

#include <cmath>

namespace railmesh::simulator {
namespace {

using Presence = Body::Presence;

constexpr Speed kAtRest = 1e-3;
constexpr Speed kRunawaySpeed = from_kmh(40);
constexpr Acceleration kRollAway = 0.25;  // as on a gradient of 25 per mille
constexpr Metres kShortestRun = 1e-7;
constexpr double kWorstDrift = 0.999 * kOdometerError;
constexpr Acceleration kSameAcceleration = 1e-4;

}  // namespace

Vehicle::Vehicle(Surroundings& surroundings, std::deque<Trackside>& boxes, TrainId id,
                 const Placement& placement)
    : surroundings_(surroundings),
      id_(id),
      type_(surroundings.scenario.type_of(id)),
      body_(surroundings, boxes, type_.length, placement),
      reminder_(surroundings.agenda, [this] { on_time(); }) {}

void Vehicle::start() {
  if (train().stops.empty()) finished_at_ = 0;
  if (presence() != Presence::on_line) return;
  body_.settle();
  surroundings_.listener.happened(position());
}

Metres Vehicle::run_since_update() const {
  const Seconds passed = now() - updated_;
  return std::max(0.0, (speed_ + acceleration_ * passed / 2) * passed);
}

Speed Vehicle::speed() const {
  const Speed speed = speed_ + acceleration_ * (now() - updated_);
  return acceleration_ < 0 && speed < kAtRest ? 0 : speed;
}

Metres Vehicle::distance() const {
  return distance_ + (presence() == Presence::on_line ? run_since_update() : 0);
}

TrainReading Vehicle::reading() const {
  return {odometer_ + odometer_rate() * run_since_update(), speed(), beacon_};
}

TrainMoved Vehicle::position() const {
  const Metres head = body_.front().along(body_.heading(), body_.along() + run_since_update());
  TrainMoved moved{id_, {}, head, body_.heading(), speed()};
  if (presence() == Presence::on_line || presence() == Presence::wrecked) moved.segments = body_.segments();
  return moved;
}

Seconds Vehicle::ready_at() const {
  return std::max(departure(), calls_ == 0 ? 0 : arrived_ + train().stop_after(calls_).dwell);
}

void Vehicle::catch_up() {
  const Metres run = run_since_update();
  last_moved_ = last_moved();
  distance_ = distance();
  speed_ = speed();
  odometer_ += odometer_rate() * run;
  body_.run(run);
  updated_ = now();
  if (!rolls_back_ || speed_ > 0 || acceleration_ > 0 || presence() != Presence::on_line) return;
  surroundings_.listener.happened(position());
  body_.reverse();
  rolls_back_ = false;
}

// Not at the very instant that it comes to rest, or it would miss its arrival.
void Vehicle::roll_away_if_due() {
  const bool stands = speed_ == 0 && acceleration_ >= 0 && presence() == Presence::on_line;
  if (!due_to_roll_ || rolls_back_ || !stands || brake_commanded_ != kInfinity) return;
  due_to_roll_ = false;
  rolls_back_ = true;
  body_.reverse();
}

void Vehicle::command(const TrainOutputs& outputs) {
  if (lifted_off_) return;
  catch_up();
  outputs_ = outputs;
  watchdog_ = kInfinity;
  brake_commanded_ = outputs.emergency_brake ? std::min(brake_commanded_, now()) : kInfinity;
  Passing passing;
  if (speed_ == 0 && !rolls_back_ && presence() == Presence::on_line) {
    if (acceleration_ < 0) surroundings_.listener.happened(position());  // it came to rest at this instant
    acceleration_ = std::max(acceleration_, 0.0);
    while (calls_ < outputs.cab.calls) arrive();
    passing.shows = outputs.heading == opposite(body_.heading());
    if (passing.shows) body_.reverse();
  }
  proceed(std::move(passing), false);
}

void Vehicle::silence() {
  if (watchdog_ != kInfinity) return;
  catch_up();
  watchdog_ = now() + kTrainWatchdog;
  proceed({}, false);
}

void Vehicle::strike(FaultKind kind, bool active) {
  catch_up();
  faults_.set(kind, active);
  if (kind == FaultKind::odometry_drift) {
    const double drift = surroundings_.random.chance(0.5) ? kWorstDrift : -kWorstDrift;
    scale_ = faults_.has(kind) ? 1 + drift : 1;
  }
  if (kind == FaultKind::roll_away) due_to_roll_ = active;
  if (kind == FaultKind::runaway && brake_commanded_ != kInfinity) brake_commanded_ = now();
  proceed({}, true);
}

void Vehicle::remove() {
  catch_up();
  lifted_off_ = true;
  Passing passing;
  body_.lift_off(passing);
  proceed(std::move(passing), false);
}

void Vehicle::arrive() {
  depart();
  surroundings_.listener.happened(
      Called{id_, static_cast<std::uint32_t>(calls_ % train().stops.size()), false});
  ++calls_;
  at_stop_ = true;
  arrived_ = now();
  if (!train().repeat && calls_ == train().stops.size()) finished_at_ = now();
}

void Vehicle::depart() {
  if (!std::exchange(at_stop_, false)) return;
  surroundings_.listener.happened(
      Called{id_, static_cast<std::uint32_t>((calls_ - 1) % train().stops.size()), true});
}

Move Vehicle::choose_move(Seconds& look_again) const {
  if (lifted_off_ || presence() == Presence::wrecked) return {};
  Grip can = grip(type_, speed_, body_.front().rise(body_.heading()));
  if (faults_.has(FaultKind::runaway)) {
    if (speed_ >= kRunawaySpeed - kAtRest) return {};
    return {type_.acceleration, (kRunawaySpeed * kRunawaySpeed - speed_ * speed_) / (2 * type_.acceleration)};
  }
  const bool braking = brake_commanded_ != kInfinity;
  const bool powered = outputs_.traction && !braking;
  if (speed_ == 0 && !powered && !rolls_back_) return {};
  if (braking && now() >= brake_commanded_ + type_.brake_delay) return {can.emergency_brake};
  if (braking) look_again = brake_commanded_ + type_.brake_delay;
  if (rolls_back_) {
    look_again = std::min(look_again, now() + kTrainCycle);
    return {kRollAway};
  }
  if (!powered) can.power = can.coast;
  if (faults_.has(FaultKind::reckless_driver)) return within_grip(type_, speed_, {can.power});
  if (braking || !outputs_.cab.go) return {can.service_brake};

  // The driver has a watch of his own, and does not leave early whatever the computer's clock says.
  if (speed_ == 0 && now() < departure()) {
    look_again = departure();
    return {};
  }
  const Move move = drive({outputs_.cab.permitted, odometer_, scale_, speed_}, can);
  return move.acceleration == can.power ? within_grip(type_, speed_, move) : move;
}

void Vehicle::on_time() {
  catch_up();
  if (now() >= watchdog_) brake_commanded_ = std::min(brake_commanded_, now());
  proceed({}, rolls_back_);  // no watch looks backwards
}

// Deals with what has come due, chooses the next move and books its end. The controllers hear of it last,
// since they may command the train at once.
void Vehicle::proceed(Passing passing, bool tell_computer) {
  const bool stopped = speed_ == 0 && acceleration_ < 0;
  if (speed_ > 0) {
    const bool was_on_line = presence() == Presence::on_line;
    body_.pass_marks(passing);
    if (was_on_line && presence() == Presence::gone) {
      // Its last place, so that a trace has the whole way run.
      TrainMoved last = position();
      last.segments = body_.segments();
      surroundings_.listener.happened(last);
    }
  }
  if (lifted_off_ || presence() == Presence::wrecked) speed_ = 0;
  if (rolls_back_) passing.beacon.reset();  // the reader is at the other end
  if (passing.beacon) beacon_ = {*passing.beacon, odometer_};
  if (odometer_ >= watch_fires_at_ - kShortestRun && speed_ > 0) {
    outputs_.watch = {.envelope = {kInfinity}};
    tell_computer = true;
  }

  roll_away_if_due();
  Seconds look_again = kInfinity;
  Move move = choose_move(look_again);
  if (speed_ == 0 && move.acceleration <= 0) move = {};
  if (speed_ == 0 && move.acceleration > 0 && !rolls_back_) {
    depart();
    if (presence() == Presence::outside) body_.enter(passing);
  }
  const bool changes = std::abs(move.acceleration - acceleration_) > kSameAcceleration || stopped;
  acceleration_ = move.acceleration;
  if (presence() == Presence::gone && !finished_at_) finished_at_ = now();
  if (passing.shows || (changes && presence() == Presence::on_line))
    surroundings_.listener.happened(position());

  const Metres to_watch =
      rolls_back_
          ? kInfinity
          : std::min(distance_to_meet({outputs_.watch.envelope, odometer_, scale_, speed_}, acceleration_),
                     (outputs_.watch.odometer - odometer_) / scale_);
  watch_fires_at_ = odometer_ + to_watch * scale_;
  const Metres run = std::max(kShortestRun, std::min({move.lasts, body_.to_next_mark(), to_watch}));
  const Seconds until_rest = acceleration_ < 0 ? -speed_ / acceleration_ : kInfinity;
  reminder_.set(std::min({now() + std::min(time_to_cover(run, speed_, acceleration_), until_rest), look_again,
                          watchdog_ > now() ? watchdog_ : kInfinity}));

  for (const BoxId box : passing.sensed) surroundings_.listener.sensed(box);
  if (tell_computer || stopped || passing.beacon) surroundings_.listener.sensed(id_);
}

}  // namespace railmesh::simulator
