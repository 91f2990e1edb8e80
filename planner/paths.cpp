#include "planner/paths.hpp"

#include <map>

namespace railmesh::planner {
namespace {

// In metres of detour that each is worth.
constexpr double kWrongHand = 2e3;
constexpr double kTooShort = 1e3;
constexpr double kParkedOn = 1e7;

// Each heading has its own track of a loop: a one-way track if there is one, else A to B takes the first.
bool wrong_hand(const Network& network, SegmentId id, Heading heading) {
  const auto& branches = network[network[id].a_box].b;
  if (branches.size() < 2 || network[id].direction != Direction::both) return false;
  const Direction other = network[branches[branches[0] == id ? 1 : 0]].direction;
  return other == Direction::both ? branches[index(heading)] != id : allows(other, heading);
}

}  // namespace

std::vector<Spot> PathFinder::spots(const Stop& stop) const {
  std::vector<Spot> found;
  for (const Platform& platform : stop.platforms) {
    const Segment& segment = network_[platform.segment];
    for (const Heading heading : {Heading::ab, Heading::ba}) {
      if (!allows(segment.direction, heading) || (stop.portal && segment.exit(heading) != stop.portal))
        continue;
      found.push_back(
          {platform, heading, platform.halt ? segment.along(heading, *platform.halt) : segment.length});
    }
  }
  return found;
}

Spot PathFinder::reversed(const Spot& spot) const {
  return {spot.platform, opposite(spot.heading), network_[spot.platform.segment].length - spot.along};
}

double PathFinder::cost_of(SegmentId segment, Heading heading) const {
  return network_[segment].length + (wrong_hand(network_, segment, heading) ? kWrongHand : 0) +
         (parked_.contains(segment) ? kParkedOn : 0);
}

std::optional<Path> PathFinder::ahead(const Spot& from, std::span<const Spot> targets) const {
  const Heading heading = from.heading;
  const SegmentId start = from.platform.segment;
  if (!allows(network_[start].direction, heading)) return std::nullopt;

  // The network has no rings, so one pass in order of rank settles every segment, and none beyond the
  // furthest target need be looked at.
  const auto rank = [&](SegmentId id) {
    return std::int64_t{network_[id].rank} * (heading == Heading::ab ? 1 : -1);
  };
  std::int64_t furthest = rank(start);
  for (const Spot& target : targets) {
    if (target.heading == heading) furthest = std::max(furthest, rank(target.platform.segment));
  }
  struct Reached {
    SegmentId segment;
    SegmentId from;
    double cost;
  };
  std::map<std::int64_t, Reached> reached{{rank(start), {start, start, 0}}};
  for (const auto& [unused, here] : reached) {
    for (const SegmentId next : network_[network_[here.segment].exit(heading)].beyond(heading)) {
      if (rank(next) > furthest || !allows(network_[next].direction, heading)) continue;
      const Reached way{next, here.segment, here.cost + cost_of(next, heading)};
      Reached& best = reached.try_emplace(rank(next), way).first->second;
      if (way.cost < best.cost) best = way;
    }
  }

  std::optional<Path> best;
  for (const Spot& target : targets) {
    const SegmentId segment = target.platform.segment;
    const auto found = reached.find(rank(segment));
    if (target.heading != heading || found == reached.end() ||
        (segment == start && target.along < from.along))
      continue;
    const double cost = found->second.cost - network_[segment].length +
                        (target.platform.halt ? target.along : 0) +
                        (network_[segment].length < fitting_ ? kTooShort : 0);
    if (!best || cost < best->cost) best = Path{{}, target, cost};
  }
  if (!best) return std::nullopt;
  for (SegmentId at = best->end.platform.segment; at != start; at = reached.at(rank(at)).from)
    best->segments.push_back(at);
  std::ranges::reverse(best->segments);
  return best;
}

}  // namespace railmesh::planner
