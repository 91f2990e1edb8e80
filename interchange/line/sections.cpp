// Each division costs a switch box, so small or close changes of speed and gradient get none.

#include <cmath>
#include <utility>

#include "interchange/line/layout.hpp"

namespace railmesh::importers {
namespace {

constexpr Metres kShortestSection = 300;
constexpr Metres kRoomAtHalt = 150;

void add_changes(const Profile& profile, double least, std::vector<Metres>& changes) {
  double held = 0;
  for (const Change& step : profile) {
    if (step.at > 0 && std::abs(step.value - held) < least) continue;
    if (step.at > 0) changes.push_back(step.at);
    held = step.value;
  }
}

// No train could use a higher limit that holds for less than a section.
Profile without_short_rises(const Profile& speeds) {
  Profile usable;
  for (std::size_t i = 0; i < speeds.size(); ++i) {
    const bool is_short = i + 1 < speeds.size() && speeds[i + 1].at - speeds[i].at < kShortestSection;
    if (!is_short || usable.empty() || speeds[i].value <= usable.back().value) usable.push_back(speeds[i]);
  }
  return usable;
}

Metres clear_of_halts(const Rail& rail, Metres at) {
  auto halt = std::ranges::upper_bound(rail.stops, at - kRoomAtHalt, {}, &Mark::at);
  for (; halt != rail.stops.end() && halt->at < at + kRoomAtHalt; ++halt) at = halt->at + kRoomAtHalt;
  return at;
}

}  // namespace

std::vector<Rail> sections_of(const Rail& rail) {
  if (rail.length <= kLongestStationTrack) return {rail};
  std::vector<Metres> changes;
  add_changes(without_short_rises(rail.speeds), from_kmh(1), changes);
  add_changes(rail.gradients, from_per_mille(2), changes);
  std::ranges::sort(changes);
  std::vector<Rail> sections;
  Metres from = 0;
  const Metres last = rail.length - kShortestSection;
  for (const Metres change : changes) {
    if (change <= from) continue;
    const Metres at = clear_of_halts(rail, std::max(std::min(change, last), from + kShortestSection));
    if (at <= last) sections.push_back(slice(rail, std::exchange(from, at), at));
  }
  sections.push_back(slice(rail, from, rail.length));
  return sections;
}

}  // namespace railmesh::importers
