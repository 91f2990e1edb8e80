#include "monitor/protections.hpp"

#include <fmt/core.h>

#include <cmath>

#include "monitor/safety.hpp"

namespace railmesh {
namespace {

constexpr Seconds kTimeToSlowDown = 60;  // a held train is slower than it was, after this long
constexpr Seconds kReaction = 1;
constexpr Acceleration kWeakestBraking = 0.02;

// By then a train has heard what its boxes keep repeating, but for one chance in a billion.
Seconds time_to_hear(const RadioQuality& radio) {
  constexpr Seconds kBetweenTries = 6;
  constexpr Seconds kReconnecting = 35;
  constexpr int kTripsUnderWay = 8;
  const double try_fails = 1 - (1 - radio.loss) * (1 - radio.loss);
  if (try_fails == 1) return kInfinity;
  const double tries = 2 + std::log(1e-9) / std::log(try_fails);
  return kReconnecting + tries * kBetweenTries + kTripsUnderWay * (radio.latency + radio.jitter);
}

}  // namespace

ProtectionMonitor::ProtectionMonitor(const Scenario& scenario, Violations& violations)
    : scenario_(scenario), violations_(violations), trains_(scenario.trains.size()) {
  for (const Segment& segment : scenario.network.segments)
    steepest_ = std::max(steepest_, kGravity * std::abs(segment.gradient));
}

void ProtectionMonitor::see(Seconds time, const Event& event) {
  if (const auto* command = std::get_if<Commanded>(&event)) {
    command->effect == Effect::given ? lift(*command) : impose(time, *command);
  } else if (const auto* fault = std::get_if<FaultChanged>(&event)) {
    strike(time, *fault);
  } else if (const auto* road = std::get_if<RoadChanged>(&event)) {
    if (road->state != RoadState::open || !closed_.contains(road->box)) return;
    const Box& crossing = scenario_[road->box];
    violations_.report("crossing", crossing.name + " has opened its road, which the operator keeps closed",
                       {}, crossing.across.front().segment, {road->box});
  } else if (const auto* moved = std::get_if<TrainMoved>(&event)) {
    if (!moved->segments.empty()) {
      check_blocks(*moved);
      check_hold(time, *moved);
      check_limits(time, *moved);
    }
    trains_[moved->train] = *moved;
  }
}

void ProtectionMonitor::see(TrainId train, std::span<const Link> links) {
  for (auto& [segment, holders] : blocks_) {
    const auto wants_it = [&, blocked = segment](const Link& link) {
      const auto track = scenario_[link.box].track_of(blocked);
      return track && link.wants.claims.reserved[*track] != Direction::none;
    };
    if (std::ranges::none_of(links, wants_it)) std::erase(holders, train);
  }
}

// A restriction counts as lifted from the moment that the command is given, whether or not it gets through.
void ProtectionMonitor::lift(const Commanded& command) {
  const auto* train = std::get_if<TrainId>(&command.target);
  const auto* segment = std::get_if<SegmentId>(&command.target);
  if (const auto* box = std::get_if<BoxId>(&command.target);
      box != nullptr && (command.verb == Verb::open || command.verb == Verb::restore_automatic))
    closed_.erase(*box);
  if (train != nullptr && command.verb == Verb::resume) holds_.erase(*train);
  if (segment != nullptr && command.verb == Verb::unblock) blocks_.erase(*segment);
  if (segment == nullptr || command.verb != Verb::limit || !limits_.contains(*segment)) return;
  Speed& speed = limits_[*segment].speed;
  speed = std::max(speed, command.speed.value_or(kInfinity));
}

void ProtectionMonitor::impose(Seconds time, const Commanded& command) {
  const auto* train = std::get_if<TrainId>(&command.target);
  const auto* segment = std::get_if<SegmentId>(&command.target);
  if (const auto* box = std::get_if<BoxId>(&command.target);
      box != nullptr && command.verb == Verb::close && !scenario_[*box].across.empty())
    closed_.insert(*box);
  if (train != nullptr && (command.verb == Verb::hold || command.verb == Verb::cancel))
    holds_.try_emplace(*train, Hold{time, trains_[*train].speed});
  if (segment != nullptr && command.verb == Verb::block) blocks_.try_emplace(*segment, command.except);
  if (segment == nullptr || command.verb != Verb::limit || !command.speed) return;
  Limit& limit = limits_[*segment] = {*command.speed, time};
  for (const TrainId unheard : command.except) limit.unheard[unheard] = time;
}

void ProtectionMonitor::strike(Seconds time, const FaultChanged& fault) {
  if (fault.kind == FaultKind::reckless_driver) reckless_.insert(std::get<TrainId>(fault.target));
  if (target_of(fault.kind) != FaultTarget::node) return;
  if (fault.active) {
    ailing_.insert(fault.target);
  } else if (const auto one = ailing_.find(fault.target); one != ailing_.end()) {
    ailing_.erase(one);
  }

  // A box that has forgotten a limit cannot repeat it until the operator has given it again.
  const bool forgets = fault.kind == FaultKind::wipe || fault.kind == FaultKind::journal_damage;
  for (auto& [segment, limit] : limits_) {
    const bool at_an_end =
        fault.target == NodeId(scenario_[segment].a_box) || fault.target == NodeId(scenario_[segment].b_box);
    for (auto& [train, quiet_since] : limit.unheard) {
      if (at_an_end && forgets) quiet_since = kInfinity;
      if (at_an_end || fault.target == NodeId(train)) quiet_since = std::max(quiet_since, time);
    }
  }
}

void ProtectionMonitor::check_blocks(const TrainMoved& moved) {
  const SegmentId front = moved.segments.back();
  const auto block = blocks_.find(front);
  if (block == blocks_.end() || contains(trains_[moved.train].segments, front) ||
      contains(block->second, moved.train))
    return;
  violations_.report(
      "blocked",
      fmt::format("{} has entered {}, which is blocked", scenario_[moved.train].name, scenario_[front].name),
      {moved.train}, front);
}

// A reckless driver may coast on for miles above a gentle curve, but he too must not move again once he
// stands.
void ProtectionMonitor::check_hold(Seconds time, const TrainMoved& moved) {
  const auto found = holds_.find(moved.train);
  if (found == holds_.end()) return;
  Hold& hold = found->second;
  hold.has_stood |= moved.speed == 0;
  const bool due_to_slow = time > hold.since + kTimeToSlowDown;
  if (!due_to_slow) hold.fastest = std::max(hold.fastest, moved.speed);
  const bool runs_on = due_to_slow && moved.speed >= hold.fastest && !reckless_.contains(moved.train);
  if (moved.speed == 0 || !(hold.has_stood || runs_on)) return;
  violations_.report("held",
                     fmt::format("{} {} although it is held", scenario_[moved.train].name,
                                 hold.has_stood ? "moves" : "runs on"),
                     {moved.train}, moved.segments.back());
}

// A train has the time to hear of a limit, and then that of an emergency stop from its top speed.
Seconds ProtectionMonitor::binds_from(const Limit& limit, SegmentId segment, TrainId train) const {
  const TrainType& type = scenario_.type_of(train);
  const Seconds delay = kReaction + type.brake_delay;
  const Speed top = type.max_speed + kOverspeed + steepest_ * delay;
  const Seconds braking = delay + top / std::max(kWeakestBraking, type.emergency_brake - steepest_);
  const auto unheard = limit.unheard.find(train);
  if (unheard == limit.unheard.end()) return limit.since + braking;
  const bool cut_off = ailing_.contains(train) || ailing_.contains(scenario_[segment].a_box) ||
                       ailing_.contains(scenario_[segment].b_box);
  return cut_off ? kInfinity : unheard->second + time_to_hear(scenario_.radio) + braking;
}

void ProtectionMonitor::check_limits(Seconds time, const TrainMoved& moved) {
  for (const SegmentId segment : moved.segments) {
    const auto found = limits_.find(segment);
    if (found == limits_.end()) continue;
    const Limit& limit = found->second;
    if (moved.speed <= limit.speed + kOverspeed || time < binds_from(limit, segment, moved.train)) continue;
    violations_.report("overspeed",
                       fmt::format("{} runs at {:.0f} km/h on {}, where a temporary limit is {:.0f}",
                                   scenario_[moved.train].name, to_kmh(moved.speed), scenario_[segment].name,
                                   to_kmh(limit.speed)),
                       {moved.train}, segment);
  }
}

}  // namespace railmesh
