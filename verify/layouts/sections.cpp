#include "verify/layouts/sections.hpp"

#include <boost/pending/disjoint_sets.hpp>

namespace railmesh::layouts {
namespace {

// What the control table says about one segment.
struct Mentions {
  std::vector<RouteId> clear;
  bool releases = false;
};

Table<SegmentId, Mentions> mentions_in(const Signalling& layout) {
  Table<SegmentId, Mentions> mentions(layout.network.segments.size());
  for (const RouteId route : layout.routes.ids()) {
    for (const SegmentId segment : layout.routes[route].clear) mentions[segment].clear.push_back(route);
    for (const PointEntry& release : layout.routes[route].release) mentions[release.segment].releases = true;
  }
  return mentions;
}

bool is_plain_joint(const Signalling& layout, const Table<SegmentId, Mentions>& mentions, const Box& box) {
  if (box.shape() != Shape::joint) return false;
  const Network& network = layout.network;
  const SegmentId a = box.a[0];
  const SegmentId b = box.b[0];
  const Direction direction = network[a].direction;
  return direction == network[b].direction && mentions[a].clear == mentions[b].clear &&
         !layout.signal_between(a, b) && !layout.signal_between(b, a) &&
         !leads_out(network, {a, Heading::ba}) && !leads_out(network, {b, Heading::ab}) &&
         !(mentions[b].releases && allows(direction, Heading::ab)) &&
         !(mentions[a].releases && allows(direction, Heading::ba));
}

// A segment at each thing that the route reads or locks.
std::vector<SegmentId> segments_named(const Signalling& layout, const SignalRoute& route) {
  std::vector<SegmentId> named = route.clear;
  for (const auto* column : {&route.points, &route.release, &route.flank}) {
    for (const PointEntry& entry : *column) named.push_back(entry.segment);
  }
  for (const SignalId signal : route.red) named.push_back(layout.signals[signal].from);
  return named;
}

}  // namespace

Sections make_sections(const Signalling& layout, bool reduce) {
  const Network& network = layout.network;
  const Table<SegmentId, Mentions> mentions = mentions_in(layout);
  std::vector<SegmentId> from_a_to_b = network.segments.ids();
  std::ranges::sort(from_a_to_b, {}, [&](SegmentId id) { return network[id].rank; });

  Sections sections{.of = Table<SegmentId, SectionId>(from_a_to_b.size())};
  for (const SegmentId id : from_a_to_b) {
    const Box& behind = network[network[id].a_box];
    const bool joins = reduce && is_plain_joint(layout, mentions, behind);
    sections.of[id] = joins ? sections.of[behind.a[0]] : sections.all.add({});
    sections.all[sections.of[id]].segments.push_back(id);
  }
  for (const HeadedSegment entrance : entrances(network)) {
    sections.all[sections.of[entrance.segment]].is_prompt_entrance =
        reduce && mentions[entrance.segment].clear.empty();
  }
  return sections;
}

std::vector<Area> independent_areas(const Signalling& layout, const Sections& sections) {
  boost::disjoint_sets_with_storage<> ties(layout.network.segments.size());
  for (const Box& box : layout.network.boxes) {
    for (const SegmentId a : box.a) {
      for (const SegmentId b : box.b) ties.union_set(index(a), index(b));
    }
  }
  for (const SignalRoute& route : layout.routes) {
    for (const SegmentId named : segments_named(layout, route)) {
      ties.union_set(index(layout.signals[route.signal].from), index(named));
    }
  }

  std::map<std::size_t, Area> by_root;
  const auto area_at = [&](SegmentId segment) -> Area& { return by_root[ties.find_set(index(segment))]; };
  for (const SectionId id : sections.all.ids()) area_at(sections.all[id].segments[0]).sections.push_back(id);
  for (const HeadedSegment entrance : entrances(layout.network))
    area_at(entrance.segment).entrances.push_back(entrance);
  for (const RouteId id : layout.routes.ids()) {
    area_at(layout.signals[layout.routes[id].signal].from).routes.push_back(id);
  }
  std::vector<Area> areas;
  areas.reserve(by_root.size());
  for (auto& [root, area] : by_root) areas.push_back(std::move(area));
  return areas;
}

}  // namespace railmesh::layouts
