#include "domain/fault.hpp"

namespace railmesh {

FaultTarget target_of(FaultKind kind) {
  switch (kind) {
    case FaultKind::crash:
    case FaultKind::pause:
    case FaultKind::partition:
    case FaultKind::wipe:
    case FaultKind::clock_drift:
    case FaultKind::disk_full:
    case FaultKind::journal_damage: return FaultTarget::node;
    case FaultKind::sensor_pulse:
    case FaultKind::sensor_dead:
    case FaultKind::sensor_stuck:
    case FaultKind::box_grants_all: return FaultTarget::box;
    case FaultKind::point_jam:
    case FaultKind::point_lost_detection:
    case FaultKind::point_moves: return FaultTarget::point;
    case FaultKind::barrier_jam: return FaultTarget::crossing;
    case FaultKind::odometry_drift:
    case FaultKind::reckless_driver:
    case FaultKind::roll_away:
    case FaultKind::runaway: return FaultTarget::train;
  }
  fail("every fault kind has a target");
}

bool can_strike(FaultKind kind, NodeId target, const Network& network) {
  const FaultTarget wanted = target_of(kind);
  if (std::holds_alternative<TrainId>(target))
    return wanted == FaultTarget::node || wanted == FaultTarget::train;
  const Box& box = network[std::get<BoxId>(target)];
  if (wanted == FaultTarget::point) return box.mechanism() == Mechanism::point;
  if (wanted == FaultTarget::crossing) return box.mechanism() == Mechanism::barriers;
  return wanted != FaultTarget::train && box.has_controller();
}

}  // namespace railmesh
