#include "simulator/live/ground_staff.hpp"

namespace railmesh::live {

namespace {

void announce(simulator::RunContext& context, const Commanded& command) {
  context.reports.on_event(context.agenda.now(), command);
}

}  // namespace

void GroundStaff::note(simulator::RunContext& context, const BoxStatus& status) {
  const Scenario& scenario = context.scenario;
  if (!status.commissioned) {
    rules_.erase(status.box);  // what a box forgets, nobody has lifted
    closed_.erase(status.box);
    return;
  }
  const TrackRules before =
      std::exchange(rules_.try_emplace(status.box, status.rules).first->second, status.rules);
  if (status.mode == CrossingMode::closed) {
    closed_.insert(status.box);
  } else if (closed_.erase(status.box) > 0) {
    announce(context, {Verb::restore_automatic, status.box});
  }
  const Box& box = scenario[status.box];
  for (Track track{}; track < box.tracks(); ++track) {
    const SegmentId segment = box.segment_of(track);
    const TrackRule& rule = status.rules[track];
    if (scenario.network.end_boxes(segment).front() == status.box && !rule.forgotten)
      decided_[segment] = rule.direction;
    if (before[track].blocked && !rule.blocked) announce(context, {Verb::unblock, segment});
    if (before[track].limit.value_or(kInfinity) < rule.limit.value_or(kInfinity))
      announce(context, {Verb::limit, segment, Effect::given, rule.limit});
  }
  for (const Record& record : status.records) {
    if (record.withdrawn) withdrawn_.insert(record.train);
  }
}

void GroundStaff::note(simulator::RunContext& context, const TrainStatus& status) {
  if (status.held) {
    held_.insert(status.train);
  } else if (held_.erase(status.train) > 0 && status.commissioned) {
    announce(context, {Verb::resume, status.train});
  }
}

void GroundStaff::witness(const Event& event) {
  if (const auto* change = std::get_if<DirectionChanged>(&event))
    announced_[change->segment] = change->direction;
}

void GroundStaff::act(simulator::RunContext& context) {
  for (const auto& [segment, direction] : std::exchange(decided_, {})) {
    if (announced_.try_emplace(segment, context.scenario[segment].direction).first->second != direction)
      context.reports.on_event(context.agenda.now(), DirectionChanged{segment, direction});
  }
  // Nobody can lift a train that moves. To withdraw one is the operator's mistake, and takes its course.
  for (const TrainId train : std::exchange(withdrawn_, {})) {
    const simulator::Vehicle& vehicle = context.world[train];
    if (vehicle.speed() == 0 && vehicle.presence() != simulator::Body::Presence::gone)
      context.world.remove(train);
  }
}

}  // namespace railmesh::live
