#include "simulator/live/ground_staff.hpp"

namespace railmesh::live {

void GroundStaff::note(const Scenario& scenario, const BoxStatus& status) {
  if (!status.commissioned) return;
  const Box& box = scenario[status.box];
  for (Track track{}; track < box.tracks(); ++track) {
    const SegmentId segment = box.segment_of(track);
    if (scenario.network.end_boxes(segment).front() == status.box)
      decided_[segment] = status.rules[track].direction;
  }
  for (const Record& record : status.records) {
    if (record.withdrawn) withdrawn_.insert(record.train);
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
