#include "rules/flank_options.hpp"

#include <optional>
#include <set>

namespace railmesh::rules {
namespace {

SegmentId other_branch(const Box& point, SegmentId branch) {
  return point.branches()[point.branches()[0] == branch ? 1 : 0];
}

// Ranks rise from A to B, so the search need not go past the goal's.
bool leads_to(const Network& network, SegmentId from, Heading heading, SegmentId goal) {
  std::set<SegmentId> seen{from};
  for (std::vector<SegmentId> open{from}; !open.empty();) {
    const SegmentId at = open.back();
    open.pop_back();
    if (at == goal) return true;
    if ((network[at].rank > network[goal].rank) == (heading == Heading::ab)) continue;
    for (const SegmentId next : network[network[at].exit(heading)].beyond(heading)) {
      if (seen.insert(next).second) open.push_back(next);
    }
  }
  return false;
}

std::optional<FlankOption> option_for(const Network& network, BoxId point, SegmentId branch) {
  const Heading away = network[point].b.size() == 2 ? Heading::ab : Heading::ba;
  FlankOption option{point, branch};
  SegmentId at = other_branch(network[point], branch);
  while (true) {
    option.distance += network[at].length;
    option.guard = network[at].exit(away);
    if (network[option.guard].shape() != Shape::joint) break;
    at = network[option.guard].beyond(away)[0];
  }
  const Box& guard = network[option.guard];
  if (guard.shape() != Shape::fork || !contains(guard.branches(), at)) return std::nullopt;
  option.lies = other_branch(guard, at);
  if (leads_to(network, branch, away, option.lies)) return std::nullopt;
  return option;
}

}  // namespace

std::vector<FlankOption> flank_options(const Network& network) {
  std::vector<FlankOption> options;
  for (const BoxId id : network.boxes.ids()) {
    if (network[id].shape() != Shape::fork) continue;
    for (const SegmentId branch : network[id].branches()) {
      if (const auto option = option_for(network, id, branch)) options.push_back(*option);
    }
  }
  return options;
}

}  // namespace railmesh::rules
