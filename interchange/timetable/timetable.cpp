#include "interchange/timetable/timetable.hpp"

#include <fmt/format.h>

#include "formats/scenario_parts.hpp"
#include "interchange/line/starter_trains.hpp"
#include "interchange/timetable/duties.hpp"
#include "interchange/timetable/gateways.hpp"
#include "interchange/timetable/trips.hpp"
#include "planner/plan.hpp"

namespace railmesh::importers {
namespace {

constexpr Seconds kEntersEarly = 120;  // so that it stands at its first stop in time

Train train_for(const Duty& duty, BoxId entry, BoxId exit, const Scenario& scenario,
                const std::unordered_map<std::string_view, Stop>& stops) {
  Train train{.name = duty.front()->name,
              .start = entry,
              .depart = std::max(0.0, duty.front()->start() - kEntersEarly)};
  for (const Trip* trip : duty) {
    if (!train.stops.empty()) train.stops.pop_back();  // where this trip begins
    for (const TripCall& call : trip->calls) {
      if (call.passes) continue;
      Stop& stop = train.stops.emplace_back(stops.at(call.place->name));
      stop.dwell = scenario.settings.dwell;
      stop.depart = call.timed ? call.depart : 0;
    }
  }
  train.stops.emplace_back(stops.at(scenario[exit].name)).dwell = scenario.settings.dwell;
  return train;
}

// Asks the planner about one train of each pattern of stops.
void keep_those_that_can_run(std::vector<Train> trains, Scenario& scenario, Notes& notes) {
  std::map<std::pair<BoxId, std::vector<std::string>>, std::string> objections;
  std::set<std::string> taken;
  for (const Box& box : scenario.network.boxes) taken.insert(box.name);
  Table<TrainId, Train> kept;
  for (Train& train : trains) {
    while (train.name.empty() || !taken.insert(train.name).second) train.name.insert(0, "T");
    const auto names = std::views::transform(train.stops, &Stop::name);
    const auto [known, is_new] =
        objections.try_emplace({std::get<BoxId>(train.start), {names.begin(), names.end()}});
    train.source = scenario.source;
    try {
      scenario.trains = {train};
      if (is_new) make_plan(scenario);
    } catch (const InputError& error) {
      known->second = error.what();
    }
    if (known->second.empty()) {
      kept.add(std::move(train));
    } else {
      notes.push_back(fmt::format("Left out train {}: {}.", train.name, known->second));
    }
  }
  scenario.trains = std::move(kept);
}

Notes build_with_duties(Layout layout, const std::vector<Duty>& duties, Scenario& scenario) {
  Notes notes;
  Gateways gateways(layout);
  std::vector<std::size_t> ways_in;
  std::vector<std::size_t> ways_out;
  for (const Duty& duty : duties) {
    ways_in.push_back(
        gateways.way_in(duty.front()->calls.front().place->name, duty.front()->first_heading()));
    ways_out.push_back(gateways.way_out(duty.back()->calls.back().place->name, duty.back()->last_heading()));
    const auto names = std::views::transform(duty, [](const Trip* trip) { return trip->name; });
    if (duty.size() > 1)
      notes.push_back(fmt::format("One train turns round to run trips {}.", fmt::join(names, ", ")));
  }
  gateways.add_notes(notes);
  BuiltNetwork built = build_network(layout, notes);
  scenario.network = std::move(built.network);
  choose_train_type(scenario);
  notes.push_back(fmt::format("Made up a train type of {} m and an overlap of {} m, which fit the track.",
                              scenario.train_types.front().length, scenario.settings.overlap));

  const auto stops = stops_by_name(scenario.network);
  std::vector<Train> trains;
  trains.reserve(duties.size());
  for (std::size_t i = 0; i < duties.size(); ++i) {
    trains.push_back(
        train_for(duties[i], built.portals.at(ways_in[i]), built.portals.at(ways_out[i]), scenario, stops));
  }
  keep_those_that_can_run(std::move(trains), scenario, notes);
  return notes;
}

}  // namespace

void build_with_timetable(Layout layout, const Feed& feed, Scenario& scenario, Notes& notes) {
  const Places places = places_of(layout);
  const std::vector<Trip> trips = trips_on(feed, layout, places, notes);
  if (trips.empty()) {
    throw InputError(
        {feed.file},
        fmt::format(
            "no trip of {} runs between two stops of this line, by their names and positions and the kind of "
            "railway; check that the feed is for this railway",
            feed.date));
  }
  divide_for_headway(trips, layout, notes);
  const std::vector<Duty> duties = duties_with_turn_rounds(trips);
  Notes built = build_with_duties(layout, duties, scenario);
  Plan plan = make_plan(scenario);
  if (duties.size() < trips.size() && (!plan.deadlocks.empty() || scenario.trains.size() < duties.size())) {
    built = build_with_duties(layout, duties_of_one_trip(trips), scenario);
    built.emplace_back(
        "Gave each trip a train of its own: trains that turned round could block one another here.");
    plan = make_plan(scenario);
  }
  if (scenario.trains.empty())
    throw InputError({feed.file}, fmt::format("no trip can run on this track. {}", fmt::join(built, " ")));
  notes.insert(notes.end(), built.begin(), built.end());
  note_impossible_meetings(trips, layout, notes);
  for (const Finding& deadlock : plan.deadlocks)
    notes.push_back(fmt::format("The timetable can deadlock: {}.", deadlock.text));
}

}  // namespace railmesh::importers
