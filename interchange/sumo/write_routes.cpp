#include <cmath>

#include "interchange/sumo/export_parts.hpp"

namespace railmesh::sumo {
namespace {

constexpr std::size_t kMaxSteps = 200'000;  // of one repeating train

// A journey's steps in the order of running, with enough laps to last until the end of the run.
std::vector<StepIndex> steps_in_turn(const Scenario& scenario, const Journey& journey, Speed top_speed) {
  const LegIndex legs = journey.lap ? journey.lap->from : journey.legs.end_id();
  std::vector<StepIndex> steps;
  Seconds elapsed = 0;
  for (LegIndex leg{}; leg < legs;) {
    for (StepIndex step = journey.legs[leg].first_step; step < journey.legs[leg].steps_end; ++step) {
      const Segment& segment = scenario[journey.steps[step].segment];
      if (step > journey.legs[leg].first_step) elapsed += segment.length / std::min(segment.speed, top_speed);
      steps.push_back(step);
    }
    if (++leg == legs && journey.lap && elapsed < scenario.until && steps.size() < kMaxSteps)
      leg = journey.lap->to;
  }
  return steps;
}

// Where the front stands: at the halt, or an overlap short of the end, with the whole train on the segment.
Metres standing_place(const Scenario& scenario, TrainId train, const Step& step, std::optional<Metres> halt) {
  const Segment& segment = scenario[step.segment];
  const Metres place = halt ? segment.along(step.heading, *halt) : segment.length - scenario.settings.overlap;
  return std::min(std::max(place, scenario.type_of(train).length + 1), segment.length);
}

void write_train(const Scenario& scenario, const Journey& journey, const Ids& ids, TrainId id,
                 Element vehicle) {
  const Train& train = scenario[id];
  const Step& first = journey.steps.front();
  vehicle.set("id", ids.trains[id])
      .set("type", ids.types[train.type])
      .set("depart", train.depart)
      .set("departSpeed", 0);
  Element route = vehicle.add("route");
  std::string edges = journey.enters ? ids.approach(scenario[first.segment].entry(first.heading)) : "";
  Metres depart_at = journey.enters ? approach_length(scenario) - kGapAtSignal
                                    : standing_place(scenario, id, first, std::nullopt);
  for (const StepIndex at : steps_in_turn(scenario, journey, scenario.type_of(id).max_speed)) {
    const Step& step = journey.steps[at];
    for (const Call& call : std::ranges::equal_range(journey.calls, at, {}, &Call::step)) {
      const Stop& stop = train.stops[call.stop];
      const auto platform = std::ranges::find(stop.platforms, step.segment, &Platform::segment);
      const Metres place = standing_place(scenario, id, step,
                                          platform == stop.platforms.end() ? std::nullopt : platform->halt);
      if (edges.empty()) depart_at = std::min(depart_at, place);
      Element element = vehicle.add("stop")
                            .set("lane", lane_of(ids.edge(step.segment, step.heading)))
                            .set("endPos", place)
                            .set("duration", stop.dwell);
      if (stop.depart > 0) element.set("until", stop.depart);
    }
    edges += (edges.empty() ? "" : " ") + ids.edge(step.segment, step.heading);
  }
  vehicle.set("departPos", depart_at);
  route.set("edges", edges);
}

}  // namespace

void write_routes(const Scenario& scenario, const Plan& plan, const Ids& ids, Element routes) {
  for (const TrainTypeId id : scenario.train_types.ids()) {
    const TrainType& type = scenario.train_types[id];
    routes.add("vType")
        .set("id", ids.types[id])
        .set("vClass", "rail")
        .set("carFollowModel", "Krauss")
        .set("length", type.length)
        .set("maxSpeed", type.max_speed)
        .set("accel", type.acceleration)
        .set("decel", type.service_brake)
        .set("emergencyDecel", type.emergency_brake)
        .set("sigma", 0)
        .set("speedDev", 0);
  }
  std::vector<TrainId> trains = scenario.trains.ids();
  std::ranges::stable_sort(trains, {}, [&](TrainId id) { return scenario[id].depart; });
  for (const TrainId id : trains) write_train(scenario, plan[id], ids, id, routes.add("vehicle"));
}

}  // namespace railmesh::sumo
