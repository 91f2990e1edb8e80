#include "interchange/survey/stop_finder.hpp"

#include <cmath>

#include "interchange/survey/folded.hpp"
#include "interchange/survey/geography.hpp"

namespace railmesh::importers {
namespace {

constexpr double kCellDegrees = 0.01;
constexpr Metres kSampleStep = 200;
constexpr Metres kSameNameReach = 600;   // two records of one station lie no further apart than this
constexpr Metres kSamePlaceReach = 120;  // and this near they are one whatever they are called
constexpr Metres kNamesakeReach = 1500;  // further off, the same name is another station's
constexpr Metres kTrackReach = 200;
constexpr Metres kStationWidth = 30;

std::int64_t cell_of(Coordinate place, int north = 0, int east = 0) {
  const auto number = [](double degrees) {
    return static_cast<std::int64_t>(std::floor(degrees / kCellDegrees));
  };
  return (number(place.latitude) + north) * 100'000 + number(place.longitude) + east;
}

bool alike(std::string_view one, std::string_view other) {
  const std::string left = folded(one);
  const std::string right = folded(other);
  return left.find(right) != std::string::npos || right.find(left) != std::string::npos;
}

}  // namespace

StopFinder::StopFinder(Survey& survey) : survey_(survey) {
  for (std::uint32_t rail = 0; rail < survey.rails.size(); ++rail) {
    for (const Mark& stop : survey.rails[rail].stops)
      by_folded_name_.emplace(folded(stop.name), Namesake{stop.name, place_at(survey.rails[rail], stop.at)});
    const std::vector<Vertex>& shape = survey.rails[rail].shape;
    for (std::uint32_t i = 0; i + 1 < shape.size(); ++i) {
      const int samples =
          static_cast<int>(std::min(distance(shape[i].place, shape[i + 1].place) / kSampleStep, 500.0)) + 1;
      for (int sample = 0; sample <= samples; ++sample) {
        auto& cell = cells_[cell_of(between(shape[i].place, shape[i + 1].place, 1.0 * sample / samples))];
        if (cell.empty() || cell.back().rail != rail || cell.back().vertex != i) cell.push_back({rail, i});
      }
    }
  }
}

std::vector<StopFinder::Stretch> StopFinder::stretches_near(Coordinate place) const {
  std::vector<Stretch> near;
  for (const int north : {-1, 0, 1}) {
    for (const int east : {-2, -1, 0, 1, 2}) {  // cells narrow towards the poles
      const auto cell = cells_.find(cell_of(place, north, east));
      if (cell != cells_.end()) near.insert(near.end(), cell->second.begin(), cell->second.end());
    }
  }
  return near;
}

std::vector<std::pair<Metres, Mark*>> StopFinder::stops_near(Coordinate place) {
  std::vector<std::pair<Metres, Mark*>> near;
  for (const Stretch stretch : stretches_near(place)) {
    Rail& rail = survey_.rails[stretch.rail];
    auto stop = std::ranges::lower_bound(rail.stops, rail.shape[stretch.vertex].at, {}, &Mark::at);
    for (; stop != rail.stops.end() && stop->at <= rail.shape[stretch.vertex + 1].at; ++stop) {
      const Metres away = distance(*place_at(rail, stop->at), place);
      if (away <= kSameNameReach) near.emplace_back(away, &*stop);
    }
  }
  std::ranges::stable_sort(near, {}, &std::pair<Metres, Mark*>::first);
  return near;
}

bool StopFinder::add_stop(const std::string& name, Coordinate place) {
  struct Nearest {
    Metres away = kInfinity;
    Metres at = 0;
  };
  std::map<std::size_t, Nearest> by_rail;
  Metres least = kInfinity;
  for (const Stretch stretch : stretches_near(place)) {
    const Vertex& from = survey_.rails[stretch.rail].shape[stretch.vertex];
    const Vertex& to = survey_.rails[stretch.rail].shape[stretch.vertex + 1];
    const Foot foot = foot_on(from.place, to.place, place);
    if (foot.away < by_rail[stretch.rail].away)
      by_rail[stretch.rail] = {foot.away, std::lerp(from.at, to.at, foot.share)};
    if (!survey_.rails[stretch.rail].siding) least = std::min(least, foot.away);
  }
  bool added = false;
  for (const auto& [index, nearest] : by_rail) {
    Rail& rail = survey_.rails[index];
    const bool abreast = nearest.at > 0 && nearest.at < rail.length;
    if (nearest.away > std::min(least + (abreast ? kStationWidth : 0), kTrackReach)) continue;
    rail.stops.insert(std::ranges::upper_bound(rail.stops, nearest.at, {}, &Mark::at), {nearest.at, name});
    added = true;
  }
  return added;
}

std::optional<std::string> StopFinder::attach(const std::string& name, std::optional<Coordinate> place) {
  if (place) {
    const auto near = stops_near(*place);
    for (const auto& [away, stop] : near) {
      if (folded(stop->name) == folded(name)) return stop->name;
    }
    for (const auto& [away, stop] : near) {
      if (away <= kSamePlaceReach || (away <= kSameNameReach / 2 && alike(stop->name, name)))
        return stop->name;
    }
  }
  for (auto [entry, last] = by_folded_name_.equal_range(folded(name)); entry != last; ++entry) {
    const Namesake& namesake = entry->second;
    if (!place || !namesake.place || distance(*place, *namesake.place) <= kNamesakeReach)
      return namesake.name;
  }
  return place && add_stop(name, *place) ? std::optional(name) : std::nullopt;
}

Metres StopFinder::distance_to_track(Coordinate place) const {
  Metres least = kInfinity;
  for (const Stretch stretch : stretches_near(place)) {
    const std::vector<Vertex>& shape = survey_.rails[stretch.rail].shape;
    least =
        std::min(least, foot_on(shape[stretch.vertex].place, shape[stretch.vertex + 1].place, place).away);
  }
  return least;
}

void StopFinder::gather_platforms(const std::string& name, Coordinate place) {
  for (const auto& [away, stop] : stops_near(place)) {
    if (away <= kSameNameReach / 2 && folded(stop->name).starts_with(folded(name))) stop->name = name;
  }
}

}  // namespace railmesh::importers
