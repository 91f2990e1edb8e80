#include "interchange/timetable/corridor.hpp"

#include "interchange/survey/geography.hpp"

namespace railmesh::importers {
namespace {

constexpr Metres kMisplacedStop = 500;  // one stop may lie this far from its track by mistake
constexpr Metres kShapeReach = 100;
constexpr Metres kStationsSlack = 1200;  // the track data and the feed may each place a station differently

Survey track_of(const Layout& layout) {
  Survey survey;
  for (const Piece& piece : layout.pieces)
    survey.rails.push_back({.length = piece.rail.length, .shape = piece.rail.shape});
  return survey;
}

}  // namespace

Corridor::Corridor(const Feed& feed, const Layout& layout)
    : feed_(feed),
      track_(track_of(layout)),
      finder_(track_),
      is_mapped_(std::ranges::none_of(track_.rails, [](const Rail& rail) { return rail.shape.empty(); })) {}

bool Corridor::follows(const FeedTrip& trip, std::size_t from, std::size_t to, Metres along) {
  if (!stops_follow(std::span(trip.calls).subspan(from, to + 1 - from), along)) return false;
  const auto shape = feed_.shapes.find(trip.shape);
  const std::optional<Coordinate>& start = feed_.stops[trip.calls[from].stop].place;
  const std::optional<Coordinate>& end = feed_.stops[trip.calls[to].stop].place;
  if (!is_mapped_ || shape == feed_.shapes.end() || shape->second.empty() || !start || !end) return true;
  const auto [known, is_new] = shapes_.try_emplace({trip.shape, trip.calls[from].stop, trip.calls[to].stop});
  if (is_new) known->second = shape_follows(shape->second, *start, *end);
  return known->second;
}

// No track is shorter than the straight lines between its stops.
bool Corridor::stops_follow(std::span<const FeedCall> calls, Metres along) const {
  Metres straight = 0;
  std::optional<Coordinate> before;
  std::vector<Metres> off_line;
  for (const FeedCall& call : calls) {
    const std::optional<Coordinate>& place = feed_.stops[call.stop].place;
    if (!place) continue;
    if (before) straight += distance(*before, *place);
    before = place;
    if (is_mapped_ && &call != &calls.front() && &call != &calls.back())
      off_line.push_back(finder_.distance_to_track(*place));
  }
  std::erase_if(off_line, [](Metres away) { return away <= kShapeReach; });
  return straight <= 1.2 * along + kStationsSlack &&
         (off_line.empty() || (off_line.size() == 1 && off_line[0] <= kMisplacedStop));
}

// By its own points, so that a shape that only joins the stops with straight lines says nothing.
bool Corridor::shape_follows(const std::vector<Coordinate>& shape, Coordinate from, Coordinate to) const {
  const auto nearest = [&](Coordinate stop) {
    return std::ranges::min_element(shape, {}, [&](Coordinate place) { return distance(place, stop); });
  };
  const auto [first, last] = std::minmax({nearest(from), nearest(to)});
  if (last - first < 2) return true;
  const auto astray = std::count_if(
      first + 1, last, [&](Coordinate place) { return finder_.distance_to_track(place) > kShapeReach; });
  return 2 * astray <= last - first - 1;
}

}  // namespace railmesh::importers
