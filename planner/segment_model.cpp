#include "planner/segment_model.hpp"

#include <fmt/format.h>

#include <map>

#include "planner/rings.hpp"

namespace railmesh::planner {

SegmentModel::SegmentModel(const Scenario& scenario, const Plan& plan)
    : scenario_(scenario),
      plan_(plan),
      trains_(scenario.trains.ids()),
      holders_(scenario.network.segments.size()) {
  for (const TrainId train : trains_) {
    kept_.push_back(kept_for_good(plan[train]));
    auto& takes = takes_.emplace_back();
    for (HopIndex hop{}; hop < plan[train].hops.size(); ++hop) {
      for (const SegmentId segment : plan[train].hops[hop].takes) takes.push_back({segment, hop});
    }
  }
  for (const SegmentId segment : scenario.network.segments.ids()) chain_order(segment);
}

void SegmentModel::look_at(const Standings& standings) {
  for (const SegmentId segment : held_) holders_[segment].reset();
  held_.clear();
  standings_ = standings;
  for (const TrainId train : trains_) {
    const auto& takes = takes_[train];
    const HopIndex hop = done(train) ? plan_[train].hops.end_id() : takes[standings[train]].hop;
    for (const SegmentId segment : plan_[train].hops[hop - 1].keeps) hold(segment, train);
    for (std::uint32_t i = standings[train]; i > 0 && takes[i - 1].hop == hop; --i)
      hold(takes[i - 1].segment, train);
  }
}

std::optional<TrainId> SegmentModel::blocker(TrainId train, std::uint32_t take) const {
  const Take& next = takes_[train][take];
  if (holders_[next.segment] && holders_[next.segment] != train) return holders_[next.segment];
  if (next.after && standings_[next.after->first] <= next.after->second) return next.after->first;
  return std::nullopt;
}

std::uint32_t SegmentModel::following(TrainId train, std::uint32_t take) const {
  const auto& lap = plan_[train].lap;
  if (take + 1 < takes_[train].size() || !lap) return take + 1;
  return std::ranges::lower_bound(takes_[train], lap->first_hop, {}, &Take::hop) - takes_[train].begin();
}

std::vector<TrainId> SegmentModel::stuck() const {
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

Finding SegmentModel::explain(const std::vector<TrainId>& chain) const {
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
                                   : fmt::format("the trains can fill the ring {}: {}", fmt::join(ring, ", "),
                                                 fmt::join(waits, "; "));
  return finding;
}

bool SegmentModel::waits_for_good(TrainId train) const {
  const std::optional<TrainId> other = blocker(train, standings_[train]);
  if (!other || done(*other)) return other.has_value();
  const auto& lap = plan_[*other].lap;
  return lap && takes_[*other][standings_[*other]].hop >= lap->first_hop &&
         contains(kept_[*other], takes_[train][standings_[train]].segment);
}

void SegmentModel::hold(SegmentId segment, TrainId train) {
  require(!holders_[segment] || holders_[segment] == train,
          "the model gives a segment to one train at a time");
  holders_[segment] = train;
  held_.push_back(segment);
}

void SegmentModel::chain_order(SegmentId segment) {
  std::optional<std::pair<TrainId, std::uint32_t>> before;
  std::map<TrainId, std::uint32_t> searched;
  for (const TrainId train : plan_.orders[segment]) {
    auto& takes = takes_[train];
    std::uint32_t& take = searched[train];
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

}  // namespace railmesh::planner
