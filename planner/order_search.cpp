#include "planner/order_search.hpp"

#include <set>

#include "planner/segment_model.hpp"

namespace railmesh::planner {
namespace {

// When each hop would begin if no train were in another's way.
using HopTimes = Table<TrainId, std::vector<Seconds>>;

HopTimes timetabled(const Scenario& scenario, const Plan& plan) {
  HopTimes times;
  for (const TrainId train : scenario.trains.ids()) {
    auto& begins = times.emplace_back(1, scenario[train].depart);
    Seconds time = scenario[train].depart;
    CallIndex call;
    for (const Hop& hop : std::span(plan[train].hops).subspan(1)) {
      for (; call < hop.calls; ++call) {
        const Stop& stop = scenario[train].stops[plan[train].calls[call].stop];
        time = std::max(time + stop.dwell, stop.depart);
      }
      begins.push_back(time);
      time += hop.duration;
    }
  }
  return times;
}

// Depth first over whole hops, the earliest first.
class OrderSearch {
 public:
  OrderSearch(SegmentModel& model, const Plan& plan, const HopTimes& times)
      : model_(model), plan_(plan), times_(times) {}

  // The states from the first to the last, or none.
  std::vector<Standings> run() {
    const std::size_t trains = model_.trains().size();
    std::size_t hops = 0;
    for (const auto& begins : times_) hops += begins.size();
    std::vector<Standings> way{Standings(trains)};
    while (!way.empty() && tried_.size() < hops + kSearchBudget / trains) {
      model_.look_at(way.back());
      if (std::ranges::all_of(model_.trains(), [&](TrainId train) { return model_.done(train); })) return way;
      if (auto next = model_.stuck().empty() ? untried_move(way.back()) : std::nullopt) {
        way.push_back(std::move(*next));
      } else {
        way.pop_back();
      }
    }
    return {};
  }

 private:
  std::optional<Standings> untried_move(const Standings& standings) {
    std::vector<std::pair<Seconds, TrainId>> movers;
    for (const TrainId train : model_.trains()) {
      if (!model_.done(train))
        movers.emplace_back(times_[train][model_.takes(train)[standings[train]].hop], train);
    }
    std::ranges::sort(movers);
    for (const auto& [time, train] : movers) {
      const auto& takes = model_.takes(train);
      std::uint32_t end = standings[train];
      while (end < takes.size() && takes[end].hop == takes[standings[train]].hop &&
             !model_.blocker(train, end))
        ++end;
      if (end < takes.size() && takes[end].hop == takes[standings[train]].hop) continue;
      if (end == takes.size() && would_park_in_the_way(train, standings)) continue;
      Standings next = standings;
      next[train] = end;
      if (tried_.insert(next).second) return next;
    }
    return std::nullopt;
  }

  [[nodiscard]] bool would_park_in_the_way(TrainId parker, const Standings& standings) const {
    const auto& keeps = plan_[parker].hops.back().keeps;
    return !keeps.empty() && std::ranges::any_of(model_.trains(), [&](TrainId other) {
      return other != parker &&
             std::ranges::any_of(std::span(model_.takes(other)).subspan(standings[other]),
                                 [&](const Take& take) { return contains(keeps, take.segment); });
    });
  }

  SegmentModel& model_;
  const Plan& plan_;
  const HopTimes& times_;
  std::set<std::vector<std::uint32_t>> tried_;
};

}  // namespace

std::optional<Orders> search_for_order(const Scenario& scenario, const Plan& plan) {
  if (std::ranges::any_of(scenario.trains, &Train::repeat)) return std::nullopt;
  SegmentModel model(scenario, plan);
  HopTimes times = timetabled(scenario, plan);
  std::vector<Standings> way = OrderSearch(model, plan, times).run();
  if (way.empty()) {  // let each train get as far as it can before the next one sets out
    for (auto& begins : times) std::ranges::fill(begins, begins.front());
    way = OrderSearch(model, plan, times).run();
  }
  if (way.empty()) return std::nullopt;

  Orders orders(scenario.network.segments.size());
  for (std::size_t move = 1; move < way.size(); ++move) {
    for (const TrainId train : model.trains()) {
      for (std::uint32_t take = way[move - 1][train]; take < way[move][train]; ++take) {
        orders[model.takes(train)[take].segment].push_back(train);
      }
    }
  }
  for (auto& order : orders) {
    if (std::ranges::adjacent_find(order, std::not_equal_to{}) == order.end()) order.clear();
  }
  return orders;
}

}  // namespace railmesh::planner
