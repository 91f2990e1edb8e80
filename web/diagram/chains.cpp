#include "web/diagram/chains.hpp"

namespace railmesh::web {
namespace {

using Reach = Table<SegmentId, Metres>;

// The longest run that begins with each segment.
Reach reach_of(const Network& network, Heading heading) {
  Reach reach(network.segments.size());
  for (const SegmentId id : in_running_order(network, opposite(heading))) {
    for (const SegmentId next : network[network[id].exit(heading)].beyond(heading)) {
      reach[id] = std::max(reach[id], reach[next]);
    }
    reach[id] += network[id].length;
  }
  return reach;
}

class ChainFinder {
 public:
  explicit ChainFinder(const Network& network)
      : network_(network), reach_{reach_of(network, Heading::ab), reach_of(network, Heading::ba)} {
    chains_.of.resize(network.segments.size());
    chains_.through.resize(network.boxes.size());
    taken_.resize(network.segments.size());
  }

  Chains find() && {
    for (const SegmentId seed : seeds()) {
      if (taken_[seed] == 0) grow(seed);
    }
    return std::move(chains_);
  }

 private:
  // Those on a long run come first, and those that a point turns off to come last.
  [[nodiscard]] std::vector<SegmentId> seeds() const {
    const Metres longest = reach_[0].empty() ? 0 : std::ranges::max(reach_[0]);
    std::vector<SegmentId> all = network_.segments.ids();
    std::ranges::stable_sort(all, {}, [&](SegmentId id) {
      const Segment& segment = network_[id];
      const bool turned_to = network_[segment.a_box].way_between(id, id) == 1 ||
                             network_[segment.b_box].way_between(id, id) == 1;
      return std::pair(turned_to, reach_[0][id] + reach_[1][id] - segment.length < longest / 2);
    });
    return all;
  }

  // The first branch, unless it is a mere siding beside the second.
  [[nodiscard]] SegmentId straight_on(const std::vector<SegmentId>& ways, Heading heading) const {
    const Reach& reach = reach_[index(heading)];
    return reach[ways.back()] > 2 * reach[ways.front()] ? ways.back() : ways.front();
  }

  // Adds segments until the track ends or meets an earlier chain, and returns that one.
  std::optional<ChainId> extend(std::vector<SegmentId>& segments, ChainId id, Heading heading) {
    while (true) {
      const BoxId box = network_[segments.back()].exit(heading);
      if (chains_.through[box]) return chains_.through[box];
      chains_.through[box] = id;
      if (network_[box].beyond(heading).empty()) return std::nullopt;
      segments.push_back(straight_on(network_[box].beyond(heading), heading));
    }
  }

  void grow(SegmentId seed) {
    const ChainId id = chains_.all.add({.segments = {seed}});
    Chain& chain = chains_.all[id];
    chain.leaves = extend(chain.segments, id, Heading::ba);
    std::ranges::reverse(chain.segments);
    chain.joins = extend(chain.segments, id, Heading::ab);
    chain.a_box = network_[chain.segments.front()].a_box;
    chain.b_box = network_[chain.segments.back()].b_box;
    for (const SegmentId segment : chain.segments) {
      taken_[segment] = 1;
      chains_.of[segment] = id;
      chain.length += network_[segment].length;
    }
  }

  const Network& network_;
  std::array<Reach, 2> reach_;  // by heading
  Table<SegmentId, std::uint8_t> taken_;
  Chains chains_;
};

}  // namespace

Chains find_chains(const Network& network) {
  return ChainFinder(network).find();
}

std::vector<SegmentId> in_running_order(const Network& network, Heading heading) {
  std::vector<SegmentId> order = network.segments.ids();
  std::ranges::sort(order, {}, [&](SegmentId id) { return network[id].rank; });
  if (heading == Heading::ba) std::ranges::reverse(order);
  return order;
}

}  // namespace railmesh::web
