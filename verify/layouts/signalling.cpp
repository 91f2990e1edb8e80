#include "verify/layouts/signalling.hpp"

namespace railmesh::layouts {

Signalling::Signalling(const Scenario& layout)
    : network(layout.network), signals(layout.interlocking->signals), routes(layout.interlocking->routes) {
  for (const SignalId id : signals.ids()) between_.emplace(std::pair{signals[id].from, signals[id].to}, id);
}

std::optional<SignalId> Signalling::signal_between(SegmentId from, SegmentId to) const {
  const auto found = between_.find({from, to});
  return found == between_.end() ? std::nullopt : std::optional(found->second);
}

Heading Signalling::heading_of(SignalId signal) const {
  return contains(segments_ahead(network, {signals[signal].from, Heading::ab}), signals[signal].to)
             ? Heading::ab
             : Heading::ba;
}

SegmentId Signalling::branch_taken(const SignalRoute& route, HeadedSegment from) const {
  const std::vector<SegmentId>& ahead = segments_ahead(network, from);
  if (ahead.size() == 1) return ahead[0];
  if (const auto named = entry_for(route.points, box_ahead(network, from))) return *named;
  for (const SegmentId branch : ahead) {
    if (contains(route.clear, branch)) return branch;
  }
  return signal_between(from.segment, ahead[1]) && !signal_between(from.segment, ahead[0]) ? ahead[1]
                                                                                           : ahead[0];
}

RoutePath Signalling::path_of(RouteId id) const {
  const SignalRoute& route = routes[id];
  RoutePath path{.heading = heading_of(route.signal)};
  HeadedSegment at{signals[route.signal].from, path.heading};
  SegmentId next = signals[route.signal].to;
  while (!path.exit_signal) {  // ends, because the network has no ring
    const BoxId box = box_ahead(network, at);
    if (network[box].shape() == Shape::fork) {
      path.points.push_back({box, network[box].branches()[network[box].way_between(at.segment, next)]});
    }
    at.segment = next;
    if (leads_out(network, at)) {
      path.end = RouteEnd::portal;
      path.portal_segment = next;
      return path;
    }
    path.segments.push_back(next);
    if (segments_ahead(network, at).empty()) return path;
    next = branch_taken(route, at);
    path.exit_signal = signal_between(at.segment, next);
  }
  path.end = RouteEnd::signal;
  return path;
}

bool Signalling::may_reverse(HeadedSegment at_buffer) const {
  HeadedSegment at{at_buffer.segment, opposite(at_buffer.heading)};
  while (allows(network[at.segment].direction, at.heading)) {
    const std::vector<SegmentId>& ahead = segments_ahead(network, at);
    if (std::ranges::any_of(ahead,
                            [&](SegmentId next) { return signal_between(at.segment, next).has_value(); })) {
      return true;
    }
    if (network[box_ahead(network, at)].shape() != Shape::joint) break;
    at.segment = ahead[0];
  }
  return false;
}

std::vector<HeadedSegment> entrances(const Network& network) {
  std::vector<HeadedSegment> found;
  for (const Box& box : network.boxes) {
    if (box.shape() != Shape::open_end) continue;
    const HeadedSegment place{box.segment_of(Track{}), box.b.empty() ? Heading::ba : Heading::ab};
    if (allows(network[place.segment].direction, place.heading)) found.push_back(place);
  }
  return found;
}

std::optional<SegmentId> entry_for(const std::vector<PointEntry>& column, BoxId point) {
  const auto found = std::ranges::find(column, point, &PointEntry::point);
  return found == column.end() ? std::nullopt : std::optional(found->segment);
}

}  // namespace railmesh::layouts
