#include "planner/deadlock_search.hpp"

#include <set>

#include "planner/segment_model.hpp"

namespace railmesh::planner {

DeadlockSearch search_for_deadlock(const Scenario& scenario, const Plan& plan) {
  SegmentModel model(scenario, plan);
  std::vector<Standings> open{Standings(scenario.trains.size())};
  std::set<std::vector<std::uint32_t>> seen{open.back()};
  while (!open.empty()) {
    if (seen.size() * scenario.trains.size() > kSearchBudget) return {};
    const Standings standings = std::move(open.back());
    open.pop_back();
    model.look_at(standings);
    if (const auto chain = model.stuck(); !chain.empty()) return {true, model.explain(chain)};
    for (const TrainId train : model.trains()) {
      if (model.done(train) || model.blocker(train, standings[train])) continue;
      Standings next = standings;
      next[train] = model.following(train, standings[train]);
      if (seen.insert(next).second) open.push_back(std::move(next));
    }
  }
  return {.complete = true};
}

}  // namespace railmesh::planner
