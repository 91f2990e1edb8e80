#include "formats/importers/timetable.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formats/importers/starter_trains.hpp"
#include "formats/importers/trips.hpp"
#include "formats/scenario_parts.hpp"
#include "protocol/plan.hpp"

namespace railmesh::importers {
namespace {

constexpr Metres kStablingLength = 200;
constexpr Metres kPointFromHalt = 150;
constexpr Metres kLineEndReach = 1000;
constexpr Seconds kEntersEarly = 120;  // so that it stands at its first stop in time
constexpr Seconds kShortestTurnRound = 60;
constexpr Seconds kLongestTurnRound = 45 * 60;

// The trips that one train runs.
using Duty = std::vector<const Trip*>;

// No other trip uses the track of these two while they run or wait.
bool undisturbed(const std::vector<Trip>& trips, const Trip& first, const Trip& second) {
  const auto span_of = [](const Trip& trip) {
    return std::ranges::minmax(
        trip.calls | std::views::transform([](const TripCall& call) { return call.place->chainage; }));
  };
  const Metres low = std::min(span_of(first).min, span_of(second).min);
  const Metres high = std::max(span_of(first).max, span_of(second).max);
  return std::ranges::none_of(trips, [&](const Trip& other) {
    if (&other == &first || &other == &second || other.end() < first.start() || other.start() > second.end())
      return false;
    return span_of(other).min <= high && span_of(other).max >= low;
  });
}

// A feed that has no blocks leaves it to be guessed. A train that waits on single track would close the line.
bool turns_round(const std::vector<Trip>& trips, const Trip& first, const Trip& second) {
  const Seconds wait = second.start() - first.end();
  if (!first.block.empty() || !second.block.empty()) return first.block == second.block && wait >= 0;
  if (first.last_heading() == second.first_heading() || wait < kShortestTurnRound || wait > kLongestTurnRound)
    return false;
  return second.calls.front().place->pieces.size() > 1 || undisturbed(trips, first, second);
}

std::vector<Duty> duties_of(const std::vector<Trip>& trips, bool join) {
  std::vector<Duty> duties;
  std::map<std::pair<const Place*, std::string>, std::vector<std::size_t>> waiting;  // by place and block
  for (const Trip& trip : trips) {
    std::vector<std::size_t>& here = waiting[{trip.calls.front().place, trip.block}];
    const auto found = std::ranges::find_if(
        here, [&](std::size_t duty) { return join && turns_round(trips, *duties[duty].back(), trip); });
    const std::size_t duty = found == here.end() ? duties.size() : *found;
    if (found == here.end()) {
      duties.emplace_back();
    } else {
      here.erase(found);
    }
    duties[duty].push_back(&trip);
    waiting[{trip.calls.back().place, trip.block}].push_back(duty);
  }
  return duties;
}

// Opens the layout so that trains can come and go beyond a station.
class Gateways {
 public:
  explicit Gateways(Layout& layout) : layout_(layout) {}

  // The node by which a train with this heading enters before the station, or leaves after it.
  std::size_t open(const std::string& station, Heading heading, bool leaving) {
    const Heading side = leaving ? heading : opposite(heading);
    const auto [known, is_new] = nodes_.try_emplace({station, side});
    if (is_new) known->second = open_side(station, side);
    return heading == Heading::ab ? known->second.front() : known->second.back();
  }

  std::set<std::string> sidings;
  std::set<std::string> opened_ends;

 private:
  std::vector<std::size_t> open_side(const std::string& station, Heading side) {
    std::vector<std::size_t> ends;
    const std::vector<std::size_t> tracks = places_of(layout_).at(station).pieces;
    for (const std::size_t track : tracks) {
      const std::size_t node = layout_.pieces[track].exit(side);
      if (!layout_.nodes[node].is_end() || room_beyond(track, station, side) > kLineEndReach) continue;
      if (!std::exchange(layout_.nodes[node].open, true)) opened_ends.insert(station);
      ends.push_back(node);
    }
    if (!ends.empty()) return ends;
    // On one-way tracks each direction needs a siding of its own.
    for (const Heading heading : {Heading::ab, Heading::ba}) {
      const auto usable = [&](std::size_t track) {
        return allows(layout_.pieces[track].rail.direction, heading);
      };
      const std::vector<std::size_t> now = places_of(layout_).at(station).pieces;
      const auto track = std::ranges::find_if(now, usable);
      if (track == now.end()) continue;
      const bool serves_both = layout_.pieces[*track].rail.direction == Direction::both;
      ends.push_back(add_siding(*track, station, side));
      if (serves_both) break;
    }
    return ends;
  }

  [[nodiscard]] Metres room_beyond(std::size_t track, const std::string& station, Heading side) const {
    const Rail& rail = layout_.pieces[track].rail;
    const auto halt = std::ranges::find(rail.stops, station, &Mark::name);
    if (halt == rail.stops.end()) return 0;
    return side == Heading::ab ? rail.length - halt->at : halt->at;
  }

  std::size_t add_siding(std::size_t track, const std::string& station, Heading side) {
    std::size_t point = layout_.pieces[track].exit(side);
    if (const Metres room = room_beyond(track, station, side); room > 2 * kPointFromHalt) {
      const Metres length = layout_.pieces[track].rail.length;
      point = layout_
                  .pieces[layout_.split(
                      track, side == Heading::ab ? length - room + kPointFromHalt : room - kPointFromHalt)]
                  .a;
    }
    const std::size_t siding = layout_.pieces.size();
    const Metres chainage =
        layout_.nodes[point].chainage + (side == Heading::ab ? kStablingLength : -kStablingLength);
    const std::size_t end = layout_.add_node({chainage, station + ".stabling", true});
    layout_.pieces.push_back(
        {{.name = station + ".siding", .length = kStablingLength, .usual_speed = from_kmh(40)},
         side == Heading::ab ? point : end,
         side == Heading::ab ? end : point});
    layout_.pieces[siding].made_up = true;
    layout_.nodes[layout_.pieces[siding].a].b.push_back(siding);
    layout_.nodes[layout_.pieces[siding].b].a.push_back(siding);
    sidings.insert(station);
    return end;
  }

  Layout& layout_;
  std::map<std::pair<std::string, Heading>, std::vector<std::size_t>> nodes_;
};

Train train_for(const Duty& duty, BoxId entry, BoxId exit, const Scenario& scenario,
                const std::unordered_map<std::string_view, Stop>& stops) {
  Train train{.name = duty.front()->name,
              .start = entry,
              .depart = std::max(0.0, duty.front()->start() - kEntersEarly)};
  for (const Trip* trip : duty) {
    if (!train.stops.empty()) train.stops.pop_back();  // where this trip begins
    for (const TripCall& call : trip->calls) {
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
  std::vector<std::pair<std::size_t, std::size_t>> ways;
  for (const Duty& duty : duties) {
    const std::size_t in =
        gateways.open(duty.front()->calls.front().place->name, duty.front()->first_heading(), false);
    ways.emplace_back(
        in, gateways.open(duty.back()->calls.back().place->name, duty.back()->last_heading(), true));
    const auto names = std::views::transform(duty, [](const Trip* trip) { return trip->name; });
    if (duty.size() > 1)
      notes.push_back(fmt::format("One train turns round to run trips {}.", fmt::join(names, ", ")));
  }
  if (!gateways.opened_ends.empty()) {
    notes.push_back(fmt::format("Made the buffer stops at {} portals, by which trains come and go.",
                                fmt::join(gateways.opened_ends, ", ")));
  }
  if (!gateways.sidings.empty()) {
    notes.push_back(fmt::format("Made up stabling sidings with portals at {}, where trips begin or end.",
                                fmt::join(gateways.sidings, ", ")));
  }
  BuiltNetwork built = build_network(layout, notes);
  scenario.network = std::move(built.network);
  choose_train_type(scenario);
  notes.push_back(fmt::format("Made up a train type of {} m and an overlap of {} m, which fit the track.",
                              scenario.train_types.front().length, scenario.settings.overlap));

  const auto stops = stops_by_name(scenario.network);
  std::vector<Train> trains;
  trains.reserve(duties.size());
  for (std::size_t i = 0; i < duties.size(); ++i) {
    trains.push_back(train_for(duties[i], built.portals.at(ways[i].first), built.portals.at(ways[i].second),
                               scenario, stops));
  }
  keep_those_that_can_run(std::move(trains), scenario, notes);
  return notes;
}

}  // namespace

void build_with_timetable(const Layout& layout, const Feed& feed, Scenario& scenario, Notes& notes) {
  const Places places = places_of(layout);
  const std::vector<Trip> trips = trips_on(feed, layout, places, notes);
  if (trips.empty()) {
    throw InputError({feed.file}, fmt::format("no trip of {} runs between two stops of this line, by name or "
                                              "by position; check that the feed is for this railway",
                                              feed.date));
  }
  const std::vector<Duty> duties = duties_of(trips, true);
  Notes built = build_with_duties(layout, duties, scenario);
  Plan plan = make_plan(scenario);
  if (duties.size() < trips.size() && (!plan.deadlocks.empty() || scenario.trains.size() < duties.size())) {
    built = build_with_duties(layout, duties_of(trips, false), scenario);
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
