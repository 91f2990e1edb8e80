#include "switchbox/setup/setup.hpp"

namespace railmesh::switchbox {

Config configure(const Scenario& scenario, const Plan& plan, BoxId box) {
  const Box& place = scenario[box];
  Config config{box,
                place.shape(),
                place.mechanism(),
                place.ways(),
                place.tracks(),
                scenario.trains.size(),
                {},
                scenario.settings.point_throw};
  for (Track track{}; track < config.tracks; ++track) {
    config.orders[track] = plan.orders[place.segment_of(track)];
  }
  return config;
}

Durable seed(const Scenario& scenario, const Plan& plan, BoxId box) {
  const Box& place = scenario[box];
  Durable durable{.commissioned = true};
  for (Track track{}; track < place.tracks(); ++track) {
    durable.rules[track].direction = scenario[place.segment_of(track)].direction;
  }
  for (const TrainId train : scenario.trains.ids()) {
    const Claims standing = plan[train].standing_at(box);
    if (standing.empty()) continue;
    Record& record =
        durable.records.emplace_back(Record{.train = train, .wants = {standing}, .held = standing});
    if (standing.lock) record.count_at_lock = 0;
    durable.queue.push_back(train);
  }
  return durable;
}

}  // namespace railmesh::switchbox
