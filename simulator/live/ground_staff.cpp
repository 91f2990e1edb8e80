#include "simulator/live/ground_staff.hpp"

namespace railmesh::live {

void GroundStaff::note(const Scenario& scenario, const BoxStatus& status) {
  if (!status.commissioned) {
    rules_.erase(status.box);  // what a box forgets, nobody has lifted
    return;
  }
  const TrackRules before =
      std::exchange(rules_.try_emplace(status.box, status.rules).first->second, status.rules);
  const Box& box = scenario[status.box];
  for (Track track{}; track < box.tracks(); ++track) {
    const SegmentId segment = box.segment_of(track);
    const TrackRule& rule = status.rules[track];
    if (scenario.network.end_boxes(segment).front() == status.box && !rule.forgotten)
      decided_[segment] = rule.direction;
    if (before[track].blocked && !rule.blocked) lifted_.push_back({Verb::unblock, segment});
    if (before[track].limit.value_or(kInfinity) < rule.limit.value_or(kInfinity))
      lifted_.push_back({Verb::limit, segment, Effect::given, rule.limit});
  }
  for (const Record& record : status.records) {
    if (record.withdrawn) withdrawn_.insert(record.train);
  }
}

void GroundStaff::note(const TrainStatus& status) {
  if (status.held) {
    held_.insert(status.train);
  } else if (held_.erase(status.train) > 0 && status.commissioned) {
    lifted_.push_back({Verb::resume, status.train});
  }
}

void GroundStaff::witness(const Event& event) {
  if (const auto* change = std::get_if<DirectionChanged>(&event))
    announced_[change->segment] = change->direction;
}

void GroundStaff::act(simulator::RunContext& context) {
  for (const Commanded& command : std::exchange(lifted_, {}))
    context.reports.on_event(context.agenda.now(), command);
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
