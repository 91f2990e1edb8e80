#include "interchange/timetable/trips.hpp"

#include <fmt/format.h>

#include <cmath>
#include <queue>

#include "interchange/survey/stop_finder.hpp"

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
  TripCutter(const Feed& feed, const Layout& layout, const Places& places) : layout_(layout) {
    for (const FeedStop& stop : feed.stops) {
      const auto place = places.find(stop.name);
      places_.push_back(place == places.end() ? nullptr : &place->second);
    }
  }

  [[nodiscard]] bool is_on_line(std::size_t stop) const { return places_[stop] != nullptr; }

  // The longest stretch of the trip that a train can run here.
  std::vector<TripCall> calls_on_line(const FeedTrip& trip) {
    std::vector<TripCall> longest;
    std::vector<TripCall> calls;
    for (const FeedCall& call : trip.calls) {
      const CallingPoint* place = places_[call.stop];
      if (place == nullptr) continue;
      if (!calls.empty() && calls.back().place == place) {
        if (calls.back().timed) calls.back().depart = call.depart.value_or(calls.back().depart);
        continue;
      }
      if (!calls.empty() && !joined(calls.back().place, place)) {
        if (calls.size() > longest.size()) longest = calls;
        calls.clear();
      }
      calls.push_back({place, call.arrive.value_or(0), call.depart.value_or(0), call.depart.has_value()});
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
  std::vector<const CallingPoint*> places_;  // by the feed's stop
  std::map<std::pair<const CallingPoint*, const CallingPoint*>, bool> joined_;
};

void note_names(Notes& notes, std::string_view sentence, const std::vector<std::string>& names) {
  constexpr std::size_t kMostNames = 30;
  if (names.empty()) return;
  notes.push_back(fmt::format("{} ({}): {}{}.", sentence, names.size(),
                              fmt::join(std::span(names).first(std::min(names.size(), kMostNames)), ", "),
                              names.size() > kMostNames ? " and more" : ""));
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

void match_stops(Feed& feed, Survey& survey) {
  std::set<std::string> known;
  for (const Rail& rail : survey.rails) {
    for (const Mark& stop : rail.stops) known.insert(stop.name);
  }
  StopFinder finder(survey);
  std::vector<std::string> renamed;
  std::vector<std::string> added;
  for (FeedStop& stop : feed.stops) {
    const std::optional<std::string> name = finder.attach(stop.name, stop.place);
    if (!name) continue;
    if (*name != stop.name) renamed.push_back(fmt::format("{} is {}", stop.name, *name));
    if (known.insert(*name).second) added.push_back(*name);
    stop.name = *name;
  }
  note_names(survey.notes, "Matched stops of the feed that the track data calls otherwise", renamed);
  note_names(survey.notes, "Added stops that only the feed has", added);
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
  std::set<std::string> missed;
  for (const FeedTrip& whole : feed.trips) {
    Trip trip{whole.name, whole.block, cutter.calls_on_line(whole)};
    if (trip.calls.size() < 2) {
      elsewhere.push_back(whole.name);
      continue;
    }
    if (trip.calls.size() < whole.calls.size()) shortened.push_back(whole.name);
    for (const FeedCall& call : whole.calls) {
      if (!cutter.is_on_line(call.stop)) missed.insert(feed.stops[call.stop].name);
    }
    trips.push_back(std::move(trip));
  }
  note_names(notes, "Left out trips that do not run between two stops of this line", elsewhere);
  note_names(notes, "Kept only the part on this line of trips", shortened);
  note_names(notes, "Left out their calls at stops that are not on it", {missed.begin(), missed.end()});
  std::ranges::stable_sort(trips, {}, &Trip::start);
  return trips;
}

}  // namespace railmesh::importers
