#include "protocol/planner/contest.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "protocol/planner/rings.hpp"

namespace railmesh::planner {
namespace {

// States times trains. Every controller plans as it starts, so a search must stay brief.
constexpr std::size_t kSearchBudget = 1'500'000;

// For each train, the next of its takes.
using Standings = Table<TrainId, Count>;

struct Take {
  SegmentId segment{};
  Count hop = 0;
  std::optional<std::pair<TrainId, Count>> after;  // the take that a planned order puts just before it
};

class Contest {
 public:
  Contest(const Scenario& scenario, const Plan& plan)
      : scenario_(scenario),
        plan_(plan),
        trains_(scenario.trains.ids()),
        holders_(scenario.network.segments.size()) {
    for (const TrainId train : trains_) {
      kept_.push_back(kept_for_good(plan[train]));
      auto& takes = takes_.emplace_back();
      for (Count hop = 0; hop < plan[train].hops.size(); ++hop) {
        for (const SegmentId segment : plan[train].hops[hop].takes) takes.push_back({segment, hop});
      }
    }
    for (const SegmentId segment : scenario.network.segments.ids()) chain_order(segment);
  }

  [[nodiscard]] const std::vector<TrainId>& trains() const { return trains_; }
  [[nodiscard]] const std::vector<Take>& takes(TrainId train) const { return takes_[train]; }
  [[nodiscard]] bool done(TrainId train) const { return standings_[train] == takes_[train].size(); }

  // Makes this the state that the other functions speak of.
  void look_at(const Standings& standings) {
    for (const SegmentId segment : held_) holders_[segment].reset();
    held_.clear();
    standings_ = standings;
    for (const TrainId train : trains_) {
      const auto& takes = takes_[train];
      const Count hop = done(train) ? plan_[train].hops.size() : takes[standings[train]].hop;
      for (const SegmentId segment : plan_[train].hops[hop - 1].keeps) hold(segment, train);
      for (Count i = standings[train]; i > 0 && takes[i - 1].hop == hop; --i)
        hold(takes[i - 1].segment, train);
    }
  }

  [[nodiscard]] std::optional<TrainId> blocker(TrainId train, Count take) const {
    const Take& next = takes_[train][take];
    if (holders_[next.segment] && holders_[next.segment] != train) return holders_[next.segment];
    if (next.after && standings_[next.after->first] <= next.after->second) return next.after->first;
    return std::nullopt;
  }

  [[nodiscard]] Count following(TrainId train, Count take) const {
    const auto& lap = plan_[train].lap;
    if (take + 1 < takes_[train].size() || !lap) return take + 1;
    return std::ranges::lower_bound(takes_[train], lap->first_hop, {}, &Take::hop) - takes_[train].begin();
  }

  // Trains of which each waits for the next, and the last for one of them or for one that stays.
  [[nodiscard]] std::vector<TrainId> stuck() const {
    Table<TrainId, std::uint8_t> seen(trains_.size());
    for (const TrainId first : trains_) {
      std::vector<TrainId> chain;
      std::optional<TrainId> next = first;
      for (; next && seen[*next] == 0 && !done(*next); next = blocker(*next, standings_[*next])) {
        seen[*next] = 1;
        if (waits_for_good(*next)) return {*next};
        chain.push_back(*next);
      }
      if (next && contains(chain, *next)) return {std::ranges::find(chain, *next), chain.end()};
    }
    return {};
  }

  [[nodiscard]] Finding explain(const std::vector<TrainId>& chain) const {
    Finding finding{.rule = "deadlock", .trains = chain};
    std::vector<std::string> waits;
    std::vector<std::string_view> ring;
    TrainId ahead{};
    for (const TrainId train : chain) {
      const SegmentId segment = takes_[train][standings_[train]].segment;
      ahead = *blocker(train, standings_[train]);
      const std::string_view why = holders_[segment] != ahead ? "is to go first"
                                   : chain.size() == 1        ? "stays"
                                                              : "is";
      waits.push_back(fmt::format("{} waits for {}, where {} {}", scenario_[train].name,
                                  scenario_[segment].name, scenario_[ahead].name, why));
      ring.push_back(scenario_[segment].name);
      finding.segments.push_back(segment);
    }
    if (chain.size() == 1) finding.trains.push_back(ahead);
    finding.text = chain.size() == 1 ? "it can happen that " + waits.front()
                                     : fmt::format("the trains can fill the ring {}: {}",
                                                   fmt::join(ring, ", "), fmt::join(waits, "; "));
    return finding;
  }

 private:
  // Whether its way is barred by a train that has ended, or by one that repeats and never lets go.
  [[nodiscard]] bool waits_for_good(TrainId train) const {
    const std::optional<TrainId> other = blocker(train, standings_[train]);
    if (!other || done(*other)) return other.has_value();
    const auto& lap = plan_[*other].lap;
    return lap && takes_[*other][standings_[*other]].hop >= lap->first_hop &&
           contains(kept_[*other], takes_[train][standings_[train]].segment);
  }

  void hold(SegmentId segment, TrainId train) {
    holders_[segment] = train;
    held_.push_back(segment);
  }

  void chain_order(SegmentId segment) {
    std::optional<std::pair<TrainId, Count>> before;
    std::map<TrainId, Count> searched;
    for (const TrainId train : plan_.orders[segment]) {
      auto& takes = takes_[train];
      Count& take = searched[train];
      while (take < takes.size() && takes[take].segment != segment) ++take;
      if (take == takes.size()) {
        throw InputError(
            scenario_[segment].source,
            fmt::format("the order of {} names {} more often than it enters the segment; remove the entry",
                        scenario_[segment].name, scenario_[train].name));
      }
      takes[take].after = std::exchange(before, {{train, take}});
      ++take;
    }
  }

  const Scenario& scenario_;
  const Plan& plan_;
  std::vector<TrainId> trains_;
  Table<TrainId, std::vector<Take>> takes_;
  Table<TrainId, std::vector<SegmentId>> kept_;
  Standings standings_;
  Table<SegmentId, std::optional<TrainId>> holders_;
  std::vector<SegmentId> held_;
};

// When each hop would begin if no train were in another's way.
using HopTimes = Table<TrainId, std::vector<Seconds>>;

HopTimes timetabled(const Scenario& scenario, const Plan& plan) {
  HopTimes times;
  for (const TrainId train : scenario.trains.ids()) {
    auto& begins = times.emplace_back(1, scenario[train].depart);
    Seconds time = scenario[train].depart;
    Count call = 0;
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
  OrderSearch(Contest& contest, const Plan& plan, const HopTimes& times)
      : contest_(contest), plan_(plan), times_(times) {}

  // The states from the first to the last, or none.
  std::vector<Standings> run() {
    const std::size_t trains = contest_.trains().size();
    std::size_t hops = 0;
    for (const auto& begins : times_) hops += begins.size();
    std::vector<Standings> way{Standings(trains)};
    while (!way.empty() && tried_.size() < hops + kSearchBudget / trains) {
      contest_.look_at(way.back());
      if (std::ranges::all_of(contest_.trains(), [&](TrainId train) { return contest_.done(train); }))
        return way;
      if (auto next = contest_.stuck().empty() ? untried_move(way.back()) : std::nullopt) {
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
    for (const TrainId train : contest_.trains()) {
      if (!contest_.done(train))
        movers.emplace_back(times_[train][contest_.takes(train)[standings[train]].hop], train);
    }
    std::ranges::sort(movers);
    for (const auto& [time, train] : movers) {
      const auto& takes = contest_.takes(train);
      Count end = standings[train];
      while (end < takes.size() && takes[end].hop == takes[standings[train]].hop &&
             !contest_.blocker(train, end))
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
    return !keeps.empty() && std::ranges::any_of(contest_.trains(), [&](TrainId other) {
      return other != parker &&
             std::ranges::any_of(std::span(contest_.takes(other)).subspan(standings[other]),
                                 [&](const Take& take) { return contains(keeps, take.segment); });
    });
  }

  Contest& contest_;
  const Plan& plan_;
  const HopTimes& times_;
  std::set<std::vector<Count>> tried_;
};

}  // namespace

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

std::optional<Orders> search_for_order(const Scenario& scenario, const Plan& plan) {
  if (std::ranges::any_of(scenario.trains, &Train::repeat)) return std::nullopt;
  Contest contest(scenario, plan);
  HopTimes times = timetabled(scenario, plan);
  std::vector<Standings> way = OrderSearch(contest, plan, times).run();
  if (way.empty()) {  // let each train get as far as it can before the next one sets out
    for (auto& begins : times) std::ranges::fill(begins, begins.front());
    way = OrderSearch(contest, plan, times).run();
  }
  if (way.empty()) return std::nullopt;

  Orders orders(scenario.network.segments.size());
  for (std::size_t move = 1; move < way.size(); ++move) {
    for (const TrainId train : contest.trains()) {
      for (Count take = way[move - 1][train]; take < way[move][train]; ++take) {
        orders[contest.takes(train)[take].segment].push_back(train);
      }
    }
  }
  for (auto& order : orders) {
    if (std::ranges::adjacent_find(order, std::not_equal_to{}) == order.end()) order.clear();
  }
  return orders;
}

}  // namespace railmesh::planner
