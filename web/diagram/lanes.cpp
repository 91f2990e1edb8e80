#include "web/diagram/lanes.hpp"

#include <map>
#include <queue>

namespace railmesh::web {
namespace {

class LaneChooser {
 public:
  LaneChooser(const Chains& chains, const Table<BoxId, Pixels>& x)
      : chains_(chains), x_(x), lanes_(chains.all.size()) {}

  Table<ChainId, Lane> choose() && {
    Table<ChainId, std::vector<ChainId>> children(chains_.all.size());
    Table<ChainId, int> waits_for(chains_.all.size());
    using ByWidth = std::pair<Pixels, ChainId>;
    std::priority_queue<ByWidth, std::vector<ByWidth>, std::greater<>> ready;
    for (const ChainId id : chains_.all.ids()) {
      for (const auto parent : {chains_.all[id].leaves, chains_.all[id].joins}) {
        if (!parent) continue;
        children[*parent].push_back(id);
        ++waits_for[id];
      }
      if (waits_for[id] == 0) ready.emplace(index(id) == 0 ? 0 : span_of(id).width(), id);
    }
    while (!ready.empty()) {
      const ChainId id = ready.top().second;
      ready.pop();
      place(id);
      for (const ChainId child : children[id]) {
        if (--waits_for[child] == 0) ready.emplace(span_of(child).width(), child);
      }
    }
    return std::move(lanes_);
  }

 private:
  [[nodiscard]] Span span_of(ChainId id) const {
    return {x_[chains_.all[id].a_box], x_[chains_.all[id].b_box]};
  }

  [[nodiscard]] bool is_free(Lane lane, Span span) const {
    const auto found = used_.find(lane);
    return found == used_.end() ||
           std::ranges::none_of(found->second, [&](Span other) { return other.overlaps(span); });
  }

  // Of the turnout from a parent's lane at `x`: its length, and more for each track that it cuts.
  [[nodiscard]] double cost_of_turnout(Lane parent, Lane lane, Pixels x) const {
    double cost = std::abs(lane - parent) + (lane < parent ? 1.5 : 0);
    for (Lane between = std::min(lane, parent) + 1; between < std::max(lane, parent); ++between) {
      if (!is_free(between, Span::around(x, 2 * kTurnout))) cost += 4;
    }
    return cost;
  }

  [[nodiscard]] double cost_of(ChainId id, Lane lane) const {
    const Chain& chain = chains_.all[id];
    if (!chain.leaves && !chain.joins) return lane < 0 ? kInfinity : lane;
    return (chain.leaves ? cost_of_turnout(lanes_[*chain.leaves], lane, span_of(id).from) : 0) +
           (chain.joins ? cost_of_turnout(lanes_[*chain.joins], lane, span_of(id).to) : 0);
  }

  void place(ChainId id) {
    const Chain& chain = chains_.all[id];
    if (chain.segments.size() == 1 && chain.leaves && chain.joins &&
        lanes_[*chain.leaves] != lanes_[*chain.joins] && make_room_for_crossover(id)) {
      return;
    }
    const Span room{span_of(id).from - kBoxMargin, span_of(id).to + kBoxMargin};
    const Lane lowest = used_.empty() ? 0 : used_.begin()->first - 1;
    const Lane highest = used_.empty() ? 0 : used_.rbegin()->first + 1;
    std::pair best(kInfinity, highest);
    for (Lane lane = lowest; lane <= highest; ++lane) {
      if (is_free(lane, room)) best = std::min(best, {cost_of(id, lane), lane});
    }
    lanes_[id] = best.second;
    used_[best.second].push_back(span_of(id));
  }

  // A link between two tracks belongs between them, so it gets a new lane there if none is free.
  bool make_room_for_crossover(ChainId id) {
    const Chain& chain = chains_.all[id];
    const Lane upper = std::min(lanes_[*chain.leaves], lanes_[*chain.joins]);
    const Lane lower = std::max(lanes_[*chain.leaves], lanes_[*chain.joins]);
    for (Lane lane = upper + 1; lane < lower; ++lane) {
      if (is_free(lane, span_of(id))) return false;
    }
    std::map<Lane, std::vector<Span>> moved;
    for (auto& [lane, spans] : used_) moved[lane > upper ? lane + 1 : lane] = std::move(spans);
    used_ = std::move(moved);
    for (Lane& lane : lanes_) lane += lane > upper ? 1 : 0;
    lanes_[id] = upper + 1;
    used_[upper + 1].push_back(span_of(id));
    return true;
  }

  const Chains& chains_;
  const Table<BoxId, Pixels>& x_;
  Table<ChainId, Lane> lanes_;
  std::map<Lane, std::vector<Span>> used_;
};

}  // namespace

Table<ChainId, Lane> choose_lanes(const Chains& chains, const Table<BoxId, Pixels>& x) {
  return LaneChooser(chains, x).choose();
}

}  // namespace railmesh::web
