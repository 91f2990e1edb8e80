#include "planner/rings.hpp"

#include <fmt/format.h>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>
#include <map>
#include <set>

namespace railmesh::planner {
namespace {

using WaitGraph = boost::adjacency_list<boost::setS, boost::vecS, boost::directedS>;
using Users = std::map<const Journey*, std::vector<TrainId>>;

// Calls `use` for every pair of segments of which the train may hold the first while it waits for the second.
template <typename Use>
void for_each_wait(const Journey& journey, Use use) {
  for (HopIndex hop{1}; hop < journey.hops.size(); ++hop) {
    const auto& takes = journey.hops[hop].takes;
    for (auto wanted = takes.begin(); wanted != takes.end(); ++wanted) {
      for (const SegmentId held : journey.hops[hop - 1].keeps) use(index(held), index(*wanted));
      for (auto held = takes.begin(); held != wanted; ++held) use(index(*held), index(*wanted));
    }
  }
}

std::optional<Finding> find_parked_in_the_way(const Scenario& scenario, const Plan& plan) {
  std::multimap<SegmentId, TrainId> parked;
  for (const TrainId train : scenario.trains.ids()) {
    for (const SegmentId segment : kept_for_good(plan[train])) parked.emplace(segment, train);
  }
  if (parked.empty()) return std::nullopt;
  for (const TrainId train : scenario.trains.ids()) {
    for (const Hop& hop : plan[train].hops) {
      for (const SegmentId segment : hop.takes) {
        const auto [first, last] = parked.equal_range(segment);
        const auto found =
            std::find_if(first, last, [&](const auto& entry) { return entry.second != train; });
        if (found == last) continue;
        return Finding{
            .rule = "deadlock",
            .text = fmt::format("{} keeps {} for good, which {} needs", scenario[found->second].name,
                                scenario[segment].name, scenario[train].name),
            .trains = {found->second, train},
            .segments = {segment}};
      }
    }
  }
  return std::nullopt;
}

// The shortest ring through `start` of at most `longest` segments, or nothing.
std::vector<SegmentId> ring_through(const WaitGraph& graph, const std::vector<std::size_t>& component,
                                    std::size_t start, std::size_t longest) {
  std::map<std::size_t, std::size_t> came_from;
  std::vector<std::size_t> edge{start};
  for (std::size_t length = 1; length <= longest && !edge.empty(); ++length) {
    for (const std::size_t here : std::exchange(edge, {})) {
      for (const std::size_t next : boost::make_iterator_range(boost::adjacent_vertices(here, graph))) {
        if (component[next] == component[start] && came_from.emplace(next, here).second) edge.push_back(next);
      }
    }
    if (!came_from.contains(start)) continue;
    std::vector<SegmentId> ring;
    for (std::size_t at = start; ring.size() < length; at = came_from[at])
      ring.push_back(static_cast<SegmentId>(came_from[at]));
    std::ranges::reverse(ring);
    return ring;
  }
  return {};
}

// In a deadlock each train of a ring holds what the one before it waits for. So the ring lies in one
// strongly connected part of the waits, and has no more segments than that part has trains.
std::optional<Finding> find_fillable_ring(const Scenario& scenario, const Plan& plan) {
  Users users;
  for (const TrainId train : scenario.trains.ids()) users[&plan[train]].push_back(train);
  WaitGraph graph(scenario.network.segments.size());
  for (const auto& [journey, trains] : users) {
    for_each_wait(*journey,
                  [&](std::size_t held, std::size_t wanted) { boost::add_edge(held, wanted, graph); });
  }
  std::vector<std::size_t> component(scenario.network.segments.size());
  if (component.empty()) return std::nullopt;
  std::vector<std::vector<TrainId>> trains_in(boost::strong_components(graph, component.data()));
  for (const auto& [journey, trains] : users) {
    std::set<std::size_t> parts;
    for_each_wait(*journey, [&](std::size_t held, std::size_t wanted) {
      if (component[held] == component[wanted]) parts.insert(component[held]);
    });
    for (const std::size_t part : parts)
      trains_in[part].insert(trains_in[part].end(), trains.begin(), trains.end());
  }

  for (std::size_t start = 0; start < component.size(); ++start) {
    std::vector<TrainId>& trains = trains_in[component[start]];
    const std::vector<SegmentId> ring = ring_through(graph, component, start, trains.size());
    if (ring.empty()) continue;
    std::ranges::sort(trains);
    const auto name = std::views::transform([&](auto id) { return std::string_view(scenario[id].name); });
    return Finding{.rule = "deadlock",
                   .text = fmt::format("trains {} are enough to fill the ring {}",
                                       fmt::join(trains | name, ", "), fmt::join(ring | name, ", ")),
                   .trains = trains,
                   .segments = ring};
  }
  return std::nullopt;
}

}  // namespace

std::vector<SegmentId> kept_for_good(const Journey& journey) {
  std::vector<SegmentId> kept = journey.hops.back().keeps;
  if (!journey.lap) return kept;
  for (const Hop& hop : std::span(journey.hops).subspan(journey.lap->first_hop)) {
    std::erase_if(kept, [&](SegmentId segment) { return contains(hop.takes, segment); });
  }
  return kept;
}

std::optional<Finding> find_doubt(const Scenario& scenario, const Plan& plan) {
  if (auto parked = find_parked_in_the_way(scenario, plan)) return parked;
  return find_fillable_ring(scenario, plan);
}

std::optional<Finding> find_flank_doubt(const Scenario& scenario, const Plan& plan) {
  std::set<BoxId> flanking;
  for (const BoxId box : scenario.network.boxes.ids()) {
    for (const Flank& flank : scenario[box].flanks) flanking.insert({box, flank.point});
  }
  if (flanking.empty() || scenario.trains.size() < 2) return std::nullopt;
  for (const TrainId train : scenario.trains.ids()) {
    const Journey& journey = plan[train];
    const auto& parked_on = journey.hops.back().keeps;
    for (const Gate& gate : journey.gates) {
      const bool ends_on_it =
          !journey.lap && gate.step + parked_on.size() >= journey.steps.size() && !journey.leaves;
      if (!flanking.contains(gate.box) || (!gate.returns_over && !ends_on_it)) continue;
      return Finding{.rule = "deadlock",
                     .text = fmt::format("{} stands on point {}, which has a part in flank protection, so "
                                         "other trains may wait for ever; let it stop clear of the point",
                                         scenario[train].name, scenario[gate.box].name),
                     .trains = {train},
                     .boxes = {gate.box}};
    }
  }
  return std::nullopt;
}

}  // namespace railmesh::planner
