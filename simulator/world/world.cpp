#include "simulator/world/world.hpp"

namespace railmesh::simulator {

World::World(const Scenario& scenario, const Beacons& beacons, const Table<TrainId, Placement>& starts,
             std::uint64_t seed, Agenda& agenda, WorldListener& listener)
    : surroundings_{scenario, beacons, agenda, listener, Random(seed)} {
  for (const BoxId box : scenario.network.boxes.ids()) boxes_.emplace_back(surroundings_, box);
  for (const TrainId train : scenario.trains.ids())
    trains_.emplace_back(surroundings_, boxes_, train, starts[train]);
}

void World::start() {
  for (Vehicle& train : trains_) train.start();
}

bool World::strike(const Fault& fault, bool active) {
  if (target_of(fault.kind) == FaultTarget::node || fault.kind == FaultKind::box_grants_all) return false;
  std::visit(Overloaded{[&](BoxId box) { boxes_[index(box)].strike(fault.kind, active); },
                        [&](TrainId train) { trains_[index(train)].strike(fault.kind, active); }},
             fault.target);
  return true;
}

}  // namespace railmesh::simulator
