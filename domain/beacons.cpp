#include "domain/beacons.hpp"

namespace railmesh {
namespace {

// Over a shorter gap the uncertainty stays under 30 m, which every platform can absorb.
constexpr Metres kLongestPlainGap = 200;

std::vector<Metres> landmarks(const Segment& segment, Heading heading) {
  std::vector<Metres> places{0, segment.length};
  for (const Road& road : segment.roads) places.push_back(segment.along(heading, road.at));
  for (const Halt& halt : segment.halts) places.push_back(segment.along(heading, halt.at));
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return places;
}

}  // namespace

Beacons::Beacons(const Network& network) {
  for (const SegmentId id : network.segments.ids()) {
    for (const Heading heading : {Heading::ab, Heading::ba}) {
      first_.push_back(beacons_.size());
      const std::vector<Metres> places = landmarks(network[id], heading);
      for (std::size_t i = 0; i + 1 < places.size(); ++i) {
        beacons_.push_back({id, heading, places[i]});
        for (Metres gap = places[i + 1] - places[i]; gap > kLongestPlainGap;) {
          gap = 2 * kOdometerError * gap + 3 * kBeaconError;
          beacons_.push_back({id, heading, places[i + 1] - gap});
        }
      }
    }
  }
  first_.push_back(beacons_.size());
}

std::span<const Beacon> Beacons::on(SegmentId segment, Heading heading) const {
  const std::size_t slot = 2 * index(segment) + index(heading);
  return std::span(beacons_).subspan(first_[slot], first_[slot + 1] - first_[slot]);
}

}  // namespace railmesh
