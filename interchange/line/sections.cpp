// Each division costs a switch box, so small or close changes of speed and gradient get none. A lower limit
// only ever grows, and by as little as it must.

#include <cmath>
#include <utility>

#include "interchange/line/layout.hpp"

namespace railmesh::importers {
namespace {

constexpr Metres kShortestSection = 300;
constexpr Metres kShortestLimit = 100;
constexpr Metres kRoomAtHalt = 150;
constexpr Seconds kWorthDividing = 60;  // saved by a train on a short track

// The nearest place that way which leaves room for a train at each halt.
Metres clear_of_halts(const Rail& rail, Metres at, Heading heading) {
  if (heading == Heading::ab) {
    auto halt = std::ranges::upper_bound(rail.stops, at - kRoomAtHalt, {}, &Mark::at);
    for (; halt != rail.stops.end() && halt->at < at + kRoomAtHalt; ++halt) at = halt->at + kRoomAtHalt;
  } else {
    auto halt =
        std::make_reverse_iterator(std::ranges::lower_bound(rail.stops, at + kRoomAtHalt, {}, &Mark::at));
    for (; halt != rail.stops.rend() && halt->at > at - kRoomAtHalt; ++halt) at = halt->at - kRoomAtHalt;
  }
  return at;
}

Range widened(const Rail& rail, Range limit) {
  if (const Metres lacking = kShortestLimit - (limit.to - limit.from); lacking > 0) {
    limit.from = std::max(0.0, std::min(limit.from - lacking / 2, rail.length - kShortestLimit));
    limit.to = limit.from + kShortestLimit;
  }
  return {std::max(0.0, clear_of_halts(rail, limit.from, Heading::ba)),
          std::min(rail.length, clear_of_halts(rail, limit.to, Heading::ab)), limit.value};
}

// A stretch that is too short to be a segment, or for a train to use its higher limit, joins a slower
// neighbour.
std::vector<Range> speed_zones(const Rail& rail) {
  std::vector<Range> limits = ranges_of(rail.speeds, rail.length);
  for (Range& limit : limits) limit = widened(rail, limit);
  limits = ranges_of(profile_of(limits), rail.length);
  std::erase_if(limits, [](const Range& limit) { return limit.from >= limit.to; });
  std::vector<Range> zones;
  for (std::size_t i = 0; i < limits.size(); ++i) {
    const Range limit = limits[i];
    const Speed before = zones.empty() ? kInfinity : zones.back().value;
    const Speed after = i + 1 == limits.size() ? kInfinity : limits[i + 1].value;
    const bool is_peak =
        (zones.empty() || before < limit.value) && (i + 1 == limits.size() || after < limit.value);
    const bool is_short = limit.to - limit.from < (is_peak ? kShortestSection : kShortestLimit);
    if (is_short && after < limit.value && (before > limit.value || after > before)) {
      limits[i + 1].from = limit.from;
    } else if ((is_short && before < limit.value) || std::abs(limit.value - before) < from_kmh(1)) {
      zones.back().to = limit.to;
    } else {
      zones.push_back(limit);
    }
  }
  return zones;
}

Seconds time_saved(const std::vector<Range>& zones) {
  const Speed lowest = std::ranges::min(zones, {}, &Range::value).value;
  Seconds saved = 0;
  for (const Range& zone : zones) saved += (zone.to - zone.from) * (1 / lowest - 1 / zone.value);
  return saved;
}

std::vector<Rail> divided_by_speed(const Rail& rail) {
  const std::vector<Range> zones = speed_zones(rail);
  if (zones.size() < 2 || (rail.length <= kLongestStationTrack && time_saved(zones) < kWorthDividing))
    return {rail};
  std::vector<Rail> sections;
  sections.reserve(zones.size());
  for (const Range& zone : zones) sections.push_back(slice(rail, zone.from, zone.to));
  return sections;
}

// At or soon after each wish, where there is room.
void divide_near(const Rail& rail, const std::vector<Metres>& wishes, std::vector<Rail>& sections) {
  Metres from = 0;
  const Metres last = rail.length - kShortestSection;
  for (const Metres wish : wishes) {
    if (wish <= from) continue;
    const Metres at =
        clear_of_halts(rail, std::max(std::min(wish, last), from + kShortestSection), Heading::ab);
    if (at <= last) sections.push_back(slice(rail, std::exchange(from, at), at));
  }
  sections.push_back(slice(rail, from, rail.length));
}

std::vector<Metres> gradient_changes(const Rail& rail) {
  std::vector<Metres> changes;
  Gradient held = 0;
  for (const Change& step : rail.gradients) {
    if (step.at > 0 && std::abs(step.value - held) < from_per_mille(2)) continue;
    if (step.at > 0) changes.push_back(step.at);
    held = step.value;
  }
  return changes;
}

std::vector<Metres> even_cuts(Metres length, Metres longest) {
  const auto parts = static_cast<int>(std::ceil(length / std::max(longest, kShortestSection)));
  std::vector<Metres> cuts;
  for (int cut = 1; cut < parts; ++cut) cuts.push_back(length * cut / parts);
  return cuts;
}

}  // namespace

std::vector<Rail> sections_of(const Piece& piece) {
  const bool is_long = piece.rail.length > kLongestStationTrack;
  if (!piece.station.empty()) return {piece.rail};
  std::vector<Rail> uniform;
  for (const Rail& rail : divided_by_speed(piece.rail))
    divide_near(rail, is_long ? gradient_changes(rail) : std::vector<Metres>{}, uniform);
  std::vector<Rail> sections;
  for (const Rail& rail : uniform) divide_near(rail, even_cuts(rail.length, piece.longest_segment), sections);
  return sections;
}

}  // namespace railmesh::importers
