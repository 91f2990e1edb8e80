#include "planner/plan.hpp"

#include <map>
#include <set>

#include "planner/deadlock_search.hpp"
#include "planner/gates.hpp"
#include "planner/hops.hpp"
#include "planner/lap.hpp"
#include "planner/order_search.hpp"
#include "planner/rings.hpp"
#include "planner/route.hpp"

namespace railmesh {
namespace {

using planner::Draft;

bool ends_on_the_line(const Train& train) {
  return !train.repeat && (train.stops.empty() || !train.stops.back().portal);
}

bool runs_alike(const Train& one, const Train& other) {
  const auto same_place = [](const Stop& a, const Stop& b) {
    return a.portal == b.portal && a.platforms == b.platforms;
  };
  return one.type == other.type && one.start == other.start && one.repeat == other.repeat &&
         std::ranges::equal(one.stops, other.stops, same_place);
}

// Where each train that stays on the line ends. Those with no choice of platform have theirs first.
std::map<TrainId, SegmentId> choose_last_platforms(const Scenario& scenario, const Beacons& beacons) {
  std::vector<TrainId> staying = scenario.trains.ids();
  std::erase_if(staying, [&](TrainId id) { return !ends_on_the_line(scenario[id]); });
  std::ranges::stable_sort(staying, {}, [&](TrainId id) {
    return scenario[id].stops.empty() ? 0 : scenario[id].stops.back().platforms.size();
  });
  std::map<TrainId, SegmentId> ends;
  std::set<SegmentId> parked;
  for (const TrainId train : staying) {
    Draft draft{scenario, beacons, train};
    planner::lay_route(draft, parked);
    parked.insert(ends[train] = draft.journey.steps.back().segment);
  }
  return ends;
}

void plan_journeys(const Scenario& scenario, Plan& plan) {
  const std::map<TrainId, SegmentId> ends = choose_last_platforms(scenario, plan.beacons);
  std::vector<Draft> drafts;
  Table<TrainId, std::size_t> draft_of;
  std::multimap<std::variant<SegmentId, BoxId>, std::size_t> by_start;
  for (const TrainId train : scenario.trains.ids()) {
    const auto [first, last] = by_start.equal_range(scenario[train].start);
    const auto alike = std::find_if(first, last, [&](const auto& entry) {
      return runs_alike(drafts[entry.second].train(), scenario[train]);
    });
    draft_of.push_back(alike == last ? drafts.size() : alike->second);
    if (alike != last) continue;
    if (!ends.contains(train)) by_start.emplace(scenario[train].start, drafts.size());
    std::set<SegmentId> parked;
    for (const auto& [other, segment] : ends) {
      if (other != train) parked.insert(segment);
    }
    planner::lay_route(drafts.emplace_back(Draft{scenario, plan.beacons, train}), parked);
  }

  std::vector<const Journey*> routes(drafts.size());
  std::ranges::transform(drafts, routes.begin(), [](const Draft& draft) { return &draft.journey; });
  plan.berths = planner::find_berths(scenario.network, routes);

  std::vector<std::shared_ptr<const Journey>> journeys;
  for (Draft& draft : drafts) {
    planner::add_gates(draft);
    planner::add_hops(draft, plan.berths);
    planner::tighten_lap(draft.journey);
    journeys.push_back(std::make_shared<const Journey>(std::move(draft.journey)));
  }
  for (const std::size_t draft : draft_of) plan.journeys.push_back(journeys[draft]);
}

// The quick proof first; then a search; then, if trains can deadlock or may, an order in which they cannot.
void rule_out_deadlock(const Scenario& scenario, Plan& plan) {
  if (auto flank = planner::find_flank_doubt(scenario, plan)) plan.deadlocks.push_back(std::move(*flank));
  std::optional<Finding> doubt = planner::find_doubt(scenario, plan);
  if (!doubt && std::ranges::all_of(plan.orders, &std::vector<TrainId>::empty)) return;

  const planner::DeadlockSearch model = planner::search_for_deadlock(scenario, plan);
  if (model.complete && !model.deadlock) return;
  if (auto orders = planner::search_for_order(scenario, plan)) {
    plan.orders = std::move(*orders);
    plan.imposes_order = true;
  } else if (model.deadlock) {
    plan.deadlocks.push_back(*model.deadlock);
  } else {
    plan.deadlocks.push_back(
        doubt.value_or(Finding{"deadlock", "no way was found to keep the segments' orders"}));
    plan.deadlocks.back().text += "; the search was too large to settle whether that ends in a deadlock";
  }
}

}  // namespace

Plan make_plan(const Scenario& scenario) {
  Plan plan{Beacons(scenario.network)};
  for (const Segment& segment : scenario.network.segments) plan.orders.push_back(segment.order);
  plan_journeys(scenario, plan);
  rule_out_deadlock(scenario, plan);
  return plan;
}

}  // namespace railmesh
