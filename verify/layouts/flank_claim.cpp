#include "verify/layouts/flank_claim.hpp"

#include <fmt/format.h>

#include <deque>
#include <set>

namespace railmesh::layouts {
namespace {

// Where a train can be next if every point may lie either way and every signal is green. Neither a
// one-way segment nor a trailing point stops a train that is sent there.
std::vector<HeadedSegment> onward(const Signalling& layout, HeadedSegment from) {
  std::vector<HeadedSegment> next;
  for (const SegmentId segment : segments_ahead(layout.network, from))
    next.push_back({segment, from.heading});
  if (layout.network[box_ahead(layout.network, from)].shape() == Shape::dead_end &&
      layout.may_reverse(from)) {
    next.push_back({from.segment, opposite(from.heading)});
  }
  return next;
}

// A train may have been let in, and be waiting at a signal, since before the route was set.
std::vector<HeadedSegment> waiting_places(const Signalling& layout) {
  std::vector<HeadedSegment> reached = entrances(layout.network);
  std::set<HeadedSegment> seen(reached.begin(), reached.end());
  std::vector<HeadedSegment> places = reached;
  for (std::size_t i = 0; i < reached.size(); ++i) {
    const HeadedSegment from = reached[i];
    for (const HeadedSegment to : onward(layout, from)) {
      if (!allows(layout.network[to.segment].direction, to.heading)) continue;
      if (layout.signal_between(from.segment, to.segment) && !contains(places, from)) places.push_back(from);
      if (seen.insert(to).second) reached.push_back(to);
    }
  }
  return places;
}

class FlankSearch {
 public:
  FlankSearch(const Signalling& layout, RouteId route)
      : layout_(layout),
        network_(layout.network),
        route_(layout.routes[route]),
        path_(layout.path_of(route)) {}

  std::optional<CounterExample> way_in(const std::vector<HeadedSegment>& starts) {
    std::deque<HeadedSegment> queue;
    for (const HeadedSegment start : starts) {
      if (!contains(path_.segments, start.segment) && came_from_.emplace(start, start).second)
        queue.push_back(start);
    }
    for (; !queue.empty(); queue.pop_front()) {
      const HeadedSegment from = queue.front();
      for (const HeadedSegment to : onward(layout_, from)) {
        if (is_barred(from, to)) continue;
        if (contains(path_.segments, to.segment) || entry_for(path_.points, box_ahead(network_, from))) {
          return told(from, to);
        }
        if (came_from_.emplace(to, from).second) queue.push_back(to);
      }
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] std::optional<SegmentId> locked_branch(BoxId point) const {
    const auto own = entry_for(route_.points, point);
    return own ? own : entry_for(route_.flank, point);
  }

  // The route's own signal lets one train by, and that is not another train.
  [[nodiscard]] bool is_barred(HeadedSegment from, HeadedSegment to) const {
    const auto signal = layout_.signal_between(from.segment, to.segment);
    if (signal && (*signal == route_.signal || contains(route_.red, *signal))) return true;
    const auto branch = locked_branch(box_ahead(network_, from));
    return segments_ahead(network_, from).size() == 2 && branch && *branch != to.segment;
  }

  [[nodiscard]] CounterExample told(HeadedSegment last, HeadedSegment inside) const {
    std::deque<HeadedSegment> way{last, inside};
    while (came_from_.at(way.front()) != way.front()) way.push_front(came_from_.at(way.front()));

    CounterExample example{{.rule = "flank"}};
    example.steps = {fmt::format("Route {} is set.", route_.name),
                     fmt::format("Another train stands on {}.", network_[way[0].segment].name)};
    std::vector<std::string_view> over;
    for (std::size_t i = 0; i + 1 < way.size(); ++i) {
      example.finding.segments.push_back(way[i].segment);
      over.push_back(network_[way[i].segment].name);
      tell_move(way[i], way[i + 1], example);
    }
    const Box& door = network_[box_ahead(network_, last)];
    example.finding.boxes.push_back(box_ahead(network_, last));
    example.finding.text = fmt::format(
        "another train can reach route {} at {}, by way of {}", route_.name,
        door.shape() == Shape::fork ? door.name : network_[inside.segment].name, fmt::join(over, ", "));
    return example;
  }

  void tell_move(HeadedSegment from, HeadedSegment to, CounterExample& example) const {
    if (from.segment == to.segment) {
      example.steps.emplace_back("It reverses at the buffer stop.");
      return;
    }
    if (const auto signal = layout_.signal_between(from.segment, to.segment)) {
      example.steps.push_back(fmt::format("It passes {}, which {} does not hold at red.",
                                          layout_.signals[*signal].name, route_.name));
    }
    const BoxId box = box_ahead(network_, from);
    const std::string& next = network_[to.segment].name;
    if (entry_for(path_.points, box)) {
      example.steps.push_back(fmt::format("It reaches {}, a point of {}.", network_[box].name, route_.name));
    } else if (segments_ahead(network_, from).size() == 2) {
      example.finding.boxes.push_back(box);
      example.steps.push_back(fmt::format("{}, which {} {}, sends it on to {}.", network_[box].name,
                                          route_.name,
                                          locked_branch(box) ? "locks that way" : "does not lock", next));
    } else {
      example.steps.push_back(fmt::format("It runs on to {}.", next));
    }
  }

  const Signalling& layout_;
  const Network& network_;
  const SignalRoute& route_;
  RoutePath path_;
  std::map<HeadedSegment, HeadedSegment> came_from_;  // a start comes from itself
};

}  // namespace

std::vector<CounterExample> false_flank_claims(const Signalling& layout) {
  const std::vector<HeadedSegment> starts = waiting_places(layout);
  std::vector<CounterExample> found;
  for (const RouteId route : layout.routes.ids()) {
    if (layout.routes[route].flank.empty()) continue;
    if (auto example = FlankSearch(layout, route).way_in(starts)) found.push_back(std::move(*example));
  }
  return found;
}

}  // namespace railmesh::layouts
