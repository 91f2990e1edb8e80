#include "protocol/planner/deadlock_search.hpp"

#include <set>

#include "protocol/planner/contest.hpp"

namespace railmesh::planner {

ContestResult search_for_deadlock(const Scenario& scenario, const Plan& plan) {
  Contest contest(scenario, plan);
  std::vector<Standings> open{Standings(scenario.trains.size())};
  std::set<std::vector<Count>> seen{open.back()};
  while (!open.empty()) {
    if (seen.size() * scenario.trains.size() > kSearchBudget) return {};
    const Standings standings = std::move(open.back());
    open.pop_back();
    contest.look_at(standings);
    if (const auto chain = contest.stuck(); !chain.empty()) return {true, contest.explain(chain)};
    for (const TrainId train : contest.trains()) {
      if (contest.done(train) || contest.blocker(train, standings[train])) continue;
      Standings next = standings;
      next[train] = contest.following(train, standings[train]);
      if (seen.insert(next).second) open.push_back(std::move(next));
    }
  }
  return {.complete = true};
}

}  // namespace railmesh::planner
