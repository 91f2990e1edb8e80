#include "web/diagram/untangle.hpp"

#include <random>

namespace railmesh::web {
namespace {

constexpr Pixels kElbowRoom = 10;
constexpr std::size_t kTriesPerChain = 400;
constexpr std::size_t kMostComparisons = 20'000'000;
constexpr unsigned kOddsAgainstWorse = 40;

using Heights = Table<ChainId, double>;

// A chain's turnout from its parent cuts `other` if that lies between the two.
struct PossibleCut {
  ChainId chain{};
  ChainId parent{};
  ChainId other{};
};

Span extent_of(const Chain& chain, const Table<BoxId, Pixels>& x) {
  return {x[chain.a_box] - kElbowRoom, x[chain.b_box] + kElbowRoom};
}

std::vector<PossibleCut> possible_cuts(const Chains& chains, const Table<BoxId, Pixels>& x) {
  std::vector<PossibleCut> cuts;
  const std::vector<ChainId> all = chains.all.ids();
  const auto add = [&](ChainId chain, std::optional<ChainId> parent, Pixels at) {
    for (const ChainId other : all) {
      if (!parent || other == chain || other == *parent) continue;
      if (extent_of(chains.all[other], x).overlaps(Span::around(at, 2 * kElbowRoom)))
        cuts.push_back({chain, *parent, other});
    }
  };
  for (const ChainId id : all) {
    add(id, chains.all[id].leaves, x[chains.all[id].a_box] + kElbowRoom);
    add(id, chains.all[id].joins, x[chains.all[id].b_box] - kElbowRoom);
  }
  return cuts;
}

std::ptrdiff_t count_cuts(const std::vector<PossibleCut>& cuts, const Heights& heights) {
  return std::ranges::count_if(cuts, [&](const PossibleCut& cut) {
    return (heights[cut.other] - heights[cut.chain]) * (heights[cut.other] - heights[cut.parent]) < 0;
  });
}

// Moves one chain at a time to just beside another. Now and then it accepts one cut more, to get out of a
// dead end.
std::optional<Heights> better_heights(const std::vector<PossibleCut>& cuts, Heights heights) {
  std::minstd_rand random;
  std::optional<Heights> best;
  std::ptrdiff_t present = count_cuts(cuts, heights);
  std::ptrdiff_t fewest = present;
  const std::size_t tries = std::min(kTriesPerChain * heights.size(), kMostComparisons / (cuts.size() + 1));
  for (std::size_t attempt = 0; attempt < tries && fewest > 0; ++attempt) {
    const PossibleCut& cut = cuts[random() % cuts.size()];
    const std::array involved{cut.chain, cut.parent, cut.other};
    const ChainId moved = involved[random() % 3];
    const double before = heights[moved];
    const double beside = heights[involved[random() % 3]];
    heights[moved] = beside + static_cast<double>(random()) / std::minstd_rand::max() * 2 - 1;
    const std::ptrdiff_t count = count_cuts(cuts, heights);
    if (count > present + (random() % kOddsAgainstWorse == 0 ? 1 : 0)) {
      heights[moved] = before;
      continue;
    }
    present = count;
    if (count < fewest) best = heights;
    fewest = std::min(fewest, count);
  }
  return best;
}

}  // namespace

Table<ChainId, Lane> untangled(const Chains& chains, const Table<BoxId, Pixels>& x,
                               Table<ChainId, Lane> lanes) {
  const std::optional<Heights> heights =
      better_heights(possible_cuts(chains, x), Heights(lanes.begin(), lanes.end()));
  if (!heights) return lanes;

  // Each takes the first lane below all those that are above it.
  std::vector<ChainId> order = chains.all.ids();
  std::ranges::stable_sort(order, {}, [&](ChainId id) { return (*heights)[id]; });
  for (auto chain = order.begin(); chain != order.end(); ++chain) {
    lanes[*chain] = 0;
    for (const ChainId above : std::ranges::subrange(order.begin(), chain)) {
      if (!extent_of(chains.all[above], x).overlaps(extent_of(chains.all[*chain], x))) continue;
      lanes[*chain] = std::max(lanes[*chain], lanes[above] + 1);
    }
  }
  return lanes;
}

}  // namespace railmesh::web
