#include "verify/search/search.hpp"

#include <bit>
#include <deque>

#include "domain/errors.hpp"
#include "verify/search/state_store.hpp"
#include "verify/search/stopwatch.hpp"

namespace railmesh::verify {
namespace {

constexpr std::size_t kBytesBetweenChecks = 16'384;
constexpr Seconds kProgressInterval = 0.25;

class Search {
 public:
  Search(const Model& model, const Limits& limits)
      : model_(model), limits_(limits), store_(model.initial.size()) {}

  Outcome run() {
    store_.insert(model_.initial);
    parents_.push_back(0);
    explore();
    if (!outcome_.violation) find_lost_goals();
    measure();
    if (outcome_.limit != Limit::none) outcome_.verdict = Verdict::unknown;
    if (outcome_.doomed) outcome_.verdict = Verdict::stuck;
    if (outcome_.violation) outcome_.verdict = Verdict::unsafe;
    return std::move(outcome_);
  }

 private:
  // The store numbers states as they come, so it is the queue too.
  void explore() {
    std::size_t level_end = 1;
    for (StateId id = 0; id < store_.size() && !outcome_.violation; ++id) {
      outcome_.limit = limit_hit(id);
      if (outcome_.limit != Limit::none) return;
      if (id == level_end) {
        ++outcome_.extent.depth;
        level_end = store_.size();
      }
      visit(id);
    }
  }

  void visit(StateId id) {
    expand(id, expansion_);
    for (std::size_t i = 0; i < expansion_.moves.size(); ++i) {
      const auto [next, is_new] = store_.insert(successor(expansion_, i));
      if (is_new) parents_.push_back(id);
      if (model_.goals != 0 && next != id) edges_.push_back(next);
    }
    outcome_.extent.transitions += expansion_.moves.size();
    if (model_.goals != 0) {
      reach_.push_back(expansion_.goals & model_.goals);
      first_edge_.push_back(edges_.size());
    }
    if (const auto& violation = expansion_.violation) {
      outcome_.violation = trace_along(way_to(id), violation->code);
      outcome_.violation->moves.push_back(violation->move);
    }
  }

  void expand(StateId id, Expansion& expansion) const {
    expansion.moves.clear();
    expansion.states.clear();
    expansion.violation.reset();
    expansion.goals = 0;
    model_.expand(store_[id], expansion);
    require(expansion.states.size() == expansion.moves.size() * model_.initial.size(),
            "every state of a model is equally long");
  }

  [[nodiscard]] BytesView successor(const Expansion& expansion, std::size_t i) const {
    return BytesView(expansion.states).subspan(i * model_.initial.size(), model_.initial.size());
  }

  void measure() {
    Extent& extent = outcome_.extent;
    extent.states = store_.size();
    extent.bytes = store_.bytes() + (parents_.size() + edges_.size()) * sizeof(StateId) +
                   reach_.size() * (sizeof(Goals) + sizeof(std::size_t)) +
                   (model_.bytes_used ? model_.bytes_used() : 0);
    extent.seconds = stopwatch_.elapsed();
  }

  Limit limit_hit(StateId id) {
    if (store_.size() > limits_.states) return Limit::states;
    // Often enough that a limit is not overshot by much, however long the states are.
    const std::size_t work = outcome_.extent.transitions * model_.initial.size() + id;
    if (work < next_check_) return Limit::none;
    next_check_ = work + kBytesBetweenChecks;
    measure();
    const Extent& extent = outcome_.extent;
    if (limits_.progress && extent.seconds >= reported_ + kProgressInterval) {
      reported_ = extent.seconds;
      limits_.progress(extent);
    }
    if (extent.bytes > limits_.bytes) return Limit::memory;
    return extent.seconds > limits_.seconds ? Limit::time : Limit::none;
  }

  // A state that a limit left unexplored gets the benefit of the doubt, so what is found is truly lost.
  [[nodiscard]] Goals reach(StateId id) const { return id < reach_.size() ? reach_[id] : model_.goals; }

  [[nodiscard]] auto edges_of(StateId id) const {
    return std::ranges::subrange(edges_.begin() + first_edge_[id], edges_.begin() + first_edge_[id + 1]);
  }

  bool inherit_goals(StateId id) {
    const Goals before = reach_[id];
    if (before == model_.goals) return false;
    for (const StateId next : edges_of(id)) reach_[id] |= reach(next);
    return reach_[id] != before;
  }

  // Sweeps both ways until nothing changes, which spares the memory for reversed edges.
  void find_lost_goals() {
    for (bool changed = true; changed;) {
      changed = false;
      for (StateId id = reach_.size(); id-- > 0;) changed |= inherit_goals(id);
      for (StateId id = 0; id < reach_.size(); ++id) changed |= inherit_goals(id);
    }
    const auto lost = std::ranges::find_if(reach_, [&](Goals goals) { return goals != model_.goals; });
    if (lost == reach_.end()) return;
    std::vector<StateId> way = way_to(lost - reach_.begin());
    outcome_.doomed = trace_along(way, model_.goals & ~*lost);
    extend_to_jam(way);
    outcome_.jammed = trace_along(way, model_.goals & ~reach(way.back()));
  }

  // Goes on to the nearest of the states with the fewest goals left, a dead end if there is one.
  void extend_to_jam(std::vector<StateId>& way) {
    const auto rank = [&](StateId id) { return std::pair(std::popcount(reach(id)), !edges_of(id).empty()); };
    std::vector<bool> seen(reach_.size());
    std::deque<StateId> queue{way.back()};
    seen[way.back()] = true;
    StateId worst = way.back();
    for (; !queue.empty(); queue.pop_front()) {
      if (rank(queue.front()) < rank(worst)) worst = queue.front();
      for (const StateId next : edges_of(queue.front())) {
        if (seen[next]) continue;
        seen[next] = true;
        parents_[next] = queue.front();
        queue.push_back(next);
      }
    }
    const std::vector<StateId> rest = way_to(worst, way.back());
    way.insert(way.end(), rest.begin() + 1, rest.end());
  }

  [[nodiscard]] std::vector<StateId> way_to(StateId end, StateId start = 0) const {
    std::vector<StateId> way{end};
    while (way.back() != start) way.push_back(parents_[way.back()]);
    std::ranges::reverse(way);
    return way;
  }

  // Moves are not stored, since the few on a trace can be found again.
  [[nodiscard]] Trace trace_along(const std::vector<StateId>& way, std::uint64_t code) const {
    Trace trace{.code = code};
    for (const StateId id : way) trace.states.emplace_back(store_[id].begin(), store_[id].end());
    Expansion expansion;
    for (std::size_t step = 0; step + 1 < way.size(); ++step) {
      expand(way[step], expansion);
      for (std::size_t i = 0; trace.moves.size() == step; ++i) {
        require(i < expansion.moves.size(), "a model always expands a state the same way");
        if (std::ranges::equal(successor(expansion, i), store_[way[step + 1]])) {
          trace.moves.push_back(expansion.moves[i]);
        }
      }
    }
    return trace;
  }

  const Model& model_;
  const Limits& limits_;
  Stopwatch stopwatch_;
  Seconds reported_ = 0;
  std::size_t next_check_ = 0;
  Outcome outcome_;
  Expansion expansion_;
  StateStore store_;

  // Deques grow without copying, so the peak stays near what measure() counts.
  std::deque<StateId> parents_;
  std::deque<StateId> edges_;
  std::deque<std::size_t> first_edge_{0};
  std::deque<Goals> reach_;  // of each explored state
};

}  // namespace

Outcome search(const Model& model, const Limits& limits) {
  return Search(model, limits).run();
}

}  // namespace railmesh::verify
