#include "interchange/line/track_graph.hpp"

#include <fmt/core.h>

#include <boost/pending/disjoint_sets.hpp>

#include "interchange/survey/geography.hpp"

namespace railmesh::importers {

TrackGraph::TrackGraph(const Survey& source) : survey(source), beyond_(2 * source.rails.size()) {
  boost::disjoint_sets_with_storage<> places(beyond_.size());
  for (const auto& [one, other] : survey.same_place) places.union_set(one, other);
  for (const auto& [one, other] : survey.passages) {
    places.union_set(one, other);
    if (one == other || contains(beyond_[one], other)) continue;
    beyond_[one].push_back(other);
    beyond_[other].push_back(one);
    if (std::max(beyond_[one].size(), beyond_[other].size()) > kMaxLegs) {
      throw InputError(
          {survey.file},
          fmt::format("track {} leads into more than the limit of {} others at one place; correct the data",
                      rail(one).name, kMaxLegs));
    }
  }
  legs_.resize(beyond_.size());
  for (End end = 0; end < beyond_.size(); ++end)
    legs_[junctions_.emplace_back(places.find_set(end))].push_back(end);
  for (const auto& [end, name] : survey.end_names) names_.emplace(junction(end), name);
  for (const auto& [end, clearance] : survey.clearances) clearances_.emplace(junction(end), clearance);
}

std::optional<Metres> TrackGraph::clearance(End end) const {
  const auto found = clearances_.find(junction(end));
  return found == clearances_.end() ? std::nullopt : std::optional(found->second);
}

std::string TrackGraph::junction_name(End end) const {
  const auto name = names_.find(junction(end));
  return name == names_.end() ? "" : name->second;
}

std::string TrackGraph::place(End end) const {
  const std::string name = junction_name(end);
  std::string text = name.empty() ? rail(end).name : fmt::format("{} on {}", name, rail(end).name);
  if (const auto at = place_at(rail(end), is_start(end) ? 0 : rail(end).length))
    text += fmt::format(" ({})", coordinate_text(*at));
  return text;
}

void Search::run(std::span<const End> starts, const std::function<Next(End)>& visit) {
  constexpr double kSidingPenalty = 3;
  for (const End run : reached_) labels_[run] = {};
  reached_.clear();
  NearestFirst queue;
  const auto offer = [&](End run, End before) {
    const Label from = before == kNoEnd ? Label{.cost = 0} : labels_[before];
    const Rail& rail = graph_.rail(run);
    const double factor = rail.siding ? kSidingPenalty : 1;
    const Metres cost = from.cost + rail.length * factor;
    if (cost >= labels_[run].cost) return;
    if (labels_[run].cost == kInfinity) reached_.push_back(run);
    labels_[run] = {cost, from.length + rail.length, from.worth + rail.length / factor, before};
    queue.emplace(cost, run);
  };
  for (const End run : starts) offer(run, kNoEnd);
  while (!queue.empty()) {
    const End run = queue.top().second;
    queue.pop();
    if (std::exchange(labels_[run].visited, true)) continue;
    const Next next = visit(run);
    if (next == Next::stop) return;
    if (next == Next::not_this_way) continue;
    for (const End onward : graph_.beyond(other_end(run))) offer(onward, run);
  }
}

std::vector<End> Search::path_to(End run) const {
  std::vector<End> path;
  for (End at = run; at != kNoEnd; at = labels_[at].before) path.push_back(at);
  std::ranges::reverse(path);
  return path;
}

}  // namespace railmesh::importers
