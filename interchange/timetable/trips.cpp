#include "interchange/timetable/trips.hpp"

#include <fmt/format.h>

#include <cmath>
#include <queue>

#include "interchange/timetable/corridor.hpp"

namespace railmesh::importers {
namespace {

void interpolate_times(std::vector<TripCall>& calls) {
  const auto timed = std::mem_fn(&TripCall::timed);
  calls.erase(calls.begin(), std::ranges::find_if(calls, timed));
  while (!calls.empty() && !calls.back().timed) calls.pop_back();
  for (auto call = calls.begin(); call != calls.end(); ++call) {
    if (call->timed) continue;
    const TripCall& before = *(call - 1);
    const TripCall& after = *std::find_if(call, calls.end(), timed);
    const Metres run = std::abs(call->place->chainage - before.place->chainage);
    const Metres left = std::abs(after.place->chainage - call->place->chainage);
    call->arrive = call->depart = std::lerp(before.depart, after.arrive, run / std::max(run + left, 1.0));
  }
}

class TripCutter {
 public:
  TripCutter(const Feed& feed, const Layout& layout, const Places& places)
      : layout_(layout), corridor_(feed, layout) {
    for (const FeedStop& stop : feed.stops) {
      const auto place = places.find(stop.name);
      places_.push_back(place == places.end() || !stop.on_track ? nullptr : &place->second);
    }
  }

  [[nodiscard]] bool is_on_line(std::size_t stop) const { return places_[stop] != nullptr; }

  // The longest stretch of the trip that a train can run here.
  std::vector<TripCall> calls_on_line(const FeedTrip& trip) {
    std::vector<TripCall> longest;
    std::vector<TripCall> calls;
    std::size_t last = 0;  // of the trip's calls, the last that was on the line
    for (std::size_t i = 0; i < trip.calls.size(); ++i) {
      const FeedCall& call = trip.calls[i];
      const CallingPoint* place = places_[call.stop];
      if (place == nullptr) continue;
      const std::size_t from = std::exchange(last, i);
      if (!calls.empty() && calls.back().place == place && from + 1 == i) {
        if (calls.back().timed) calls.back().depart = call.depart.value_or(calls.back().depart);
        calls.back().passes &= call.passes;
        continue;
      }
      if (!calls.empty() &&
          (calls.back().place == place || !joined(calls.back().place, place) ||
           !corridor_.follows(trip, from, i, std::abs(place->chainage - calls.back().place->chainage)))) {
        if (calls.size() > longest.size()) longest = calls;
        calls.clear();
      }
      calls.push_back(
          {place, call.arrive.value_or(0), call.depart.value_or(0), call.depart.has_value(), call.passes});
    }
    if (calls.size() > longest.size()) longest = calls;
    interpolate_times(longest);
    return longest;
  }

 private:
  bool joined(const CallingPoint* from, const CallingPoint* to) {
    const auto [known, is_new] = joined_.try_emplace({from, to});
    if (is_new) known->second = !way_between(layout_, *from, *to).empty();
    return known->second;
  }

  const Layout& layout_;
  Corridor corridor_;
  std::vector<const CallingPoint*> places_;  // by the feed's stop
  std::map<std::pair<const CallingPoint*, const CallingPoint*>, bool> joined_;
};

Mode mode_of_line(const Layout& layout) {
  std::map<Mode, Metres> lengths;
  for (const Piece& piece : layout.pieces) lengths[piece.rail.mode] += piece.rail.length;
  return std::ranges::max_element(lengths, {}, &std::pair<const Mode, Metres>::second)->first;
}

}  // namespace

Places places_of(const Layout& layout) {
  Places places;
  for (std::size_t i = 0; i < layout.pieces.size(); ++i) {
    const Piece& piece = layout.pieces[i];
    const auto add = [&](const std::string& name, Metres at) {
      places.try_emplace(name, CallingPoint{name, layout.chainage(piece, at)})
          .first->second.pieces.push_back(i);
    };
    if (!piece.station.empty()) add(piece.station, piece.rail.length / 2);
    for (const Mark& halt : piece.rail.stops) add(halt.name, halt.at);
  }
  return places;
}

std::set<std::string> match_stops(Feed& feed, Survey& survey) {
  std::set<std::string> known;
  for (const Rail& rail : survey.rails) {
    for (const Mark& stop : rail.stops) known.insert(stop.name);
  }
  StopFinder finder(survey);
  std::vector<std::string> renamed;
  std::set<std::string> added;
  for (FeedStop& stop : feed.stops) {
    const std::optional<std::string> name = finder.attach(stop.name, stop.place);
    if (!name) continue;
    if (*name != stop.name) renamed.push_back(fmt::format("{} is {}", stop.name, *name));
    if (!known.contains(*name)) added.insert(*name);
    stop.on_track = true;
    stop.name = *name;
  }
  note_names(survey.notes, "Matched stops of the feed that the track data calls otherwise", renamed);
  return added;
}

// Feeds mislabel their trains, so the label alone drops no trip. It takes other trips that suit the line
// better, track that suits this trip better, or stops that mostly lie on no track at all.
void drop_other_modes(Feed& feed, const Survey& survey, const Layout& layout, Notes& notes) {
  const Mode line = mode_of_line(layout);
  if (line == Mode::other) return;
  const Places places = places_of(layout);
  TripCutter cutter(feed, layout, places);
  const auto touches_line = [&](const FeedTrip& trip) { return cutter.calls_on_line(trip).size() >= 2; };
  const bool line_has_its_own = std::ranges::any_of(
      feed.trips, [&](const FeedTrip& trip) { return trip.mode == line && touches_line(trip); });
  std::set<Mode> mapped;
  for (const Rail& rail : survey.rails) mapped.insert(rail.mode);
  std::vector<std::string> dropped;
  std::erase_if(feed.trips, [&](const FeedTrip& trip) {
    if (trip.mode == line || !touches_line(trip)) return false;
    const auto on_line =
        std::ranges::count_if(trip.calls, [&](const FeedCall& call) { return cutter.is_on_line(call.stop); });
    const auto on_track = std::ranges::count_if(
        trip.calls, [&](const FeedCall& call) { return feed.stops[call.stop].on_track; });
    const bool wholly_here = on_line == std::ssize(trip.calls) && on_line > 2;
    if (wholly_here ||
        (!line_has_its_own && !mapped.contains(trip.mode) && 2 * on_track > std::ssize(trip.calls)))
      return false;
    dropped.push_back(trip.name);
    return true;
  });
  note_names(notes,
             "Left out trips that share stops with this line, but by their route_type belong to another kind "
             "of railway",
             dropped);
}

void drop_unserved_stops(const std::set<std::string>& added, const Feed& feed, Layout& layout, Notes& notes) {
  const Places places = places_of(layout);
  std::set<std::string> unserved = added;
  Notes said_later;
  for (const Trip& trip : trips_on(feed, layout, places, said_later)) {
    for (const TripCall& call : trip.calls) unserved.erase(call.place->name);
  }
  for (Piece& piece : layout.pieces) {
    if (unserved.contains(piece.station)) piece.station.clear();
    std::erase_if(piece.rail.stops, [&](const Mark& stop) { return unserved.contains(stop.name); });
  }
  std::vector<std::string> kept;
  std::ranges::set_difference(added, unserved, std::back_inserter(kept));
  note_names(notes, "Added stops that only the feed has", kept);
}

std::vector<std::size_t> way_between(const Layout& layout, const CallingPoint& from, const CallingPoint& to) {
  const Heading heading = to.chainage >= from.chainage ? Heading::ab : Heading::ba;
  std::map<std::size_t, std::optional<std::size_t>> before;
  std::queue<std::size_t> waiting;
  const auto offer = [&](std::size_t piece, std::optional<std::size_t> behind) {
    if (allows(layout.pieces[piece].rail.direction, heading) && before.emplace(piece, behind).second)
      waiting.push(piece);
  };
  for (const std::size_t piece : from.pieces) offer(piece, std::nullopt);
  for (; !waiting.empty(); waiting.pop()) {
    const std::size_t piece = waiting.front();
    if (contains(to.pieces, piece)) {
      std::vector<std::size_t> way;
      for (std::optional at = piece; at; at = before[*at]) way.push_back(*at);
      return way;
    }
    for (const std::size_t next : layout.nodes[layout.pieces[piece].exit(heading)].beyond(heading))
      offer(next, piece);
  }
  return {};
}

std::vector<Trip> trips_on(const Feed& feed, const Layout& layout, const Places& places, Notes& notes) {
  TripCutter cutter(feed, layout, places);
  std::vector<Trip> trips;
  std::vector<std::string> elsewhere;
  std::vector<std::string> shortened;
  std::vector<std::string> passing;
  std::set<std::string> missed;
  for (const FeedTrip& whole : feed.trips) {
    Trip trip{whole.name, whole.block, cutter.calls_on_line(whole)};
    if (trip.calls.size() < 2) {
      elsewhere.push_back(whole.name);
      continue;
    }
    if (trip.calls.size() < whole.calls.size()) shortened.push_back(whole.name);
    trip.calls.front().passes = trip.calls.back().passes = false;  // a train has to start and end somewhere
    for (const TripCall& call : trip.calls) {
      if (call.passes) passing.push_back(fmt::format("{} at {}", trip.name, call.place->name));
    }
    for (const FeedCall& call : whole.calls) {
      if (!cutter.is_on_line(call.stop)) missed.insert(feed.stops[call.stop].name);
    }
    trips.push_back(std::move(trip));
  }
  note_names(notes, "Left out trips that do not run along this line between two of its stops", elsewhere);
  note_names(notes, "Kept only the part on this line of trips", shortened);
  note_names(notes, "Left out their calls at stops that are not on it", {missed.begin(), missed.end()});
  note_names(notes, "Let trips pass where they neither pick up nor set down", passing);
  std::ranges::stable_sort(trips, {}, &Trip::start);
  return trips;
}

}  // namespace railmesh::importers
