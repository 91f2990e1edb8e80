#include "web/diagram/axis.hpp"

#include <cmath>
#include <map>

#include "web/diagram/chains.hpp"

namespace railmesh::web {
namespace {

constexpr Metres kLongestSiding = 2000;
constexpr double kGapBetweenLines = 0.05;  // of the main line

Axis::Stretch stretch_for(const Chain& chain, const Table<BoxId, Metres>& joints, Metres first_free) {
  const Metres a = joints[chain.a_box];
  const Metres b = joints[chain.b_box];
  const bool is_loop = chain.leaves && chain.joins && a < b && b - a < 3 * chain.length;
  if (is_loop) return {a, b};
  if (chain.length <= kLongestSiding && chain.leaves) return {a, a + chain.length};
  if (chain.length <= kLongestSiding && chain.joins) return {b - chain.length, b};
  return {first_free, first_free + chain.length};
}

// A level crossing lies on the first of its tracks.
Metres place_of(const Network& network, const Axis& axis, const Box& box) {
  if (box.shape() != Shape::across) return axis.at(box.segment_of(Track{}), box.a.empty() ? 0 : 1);
  const auto [segment, at] = box.across.front();
  return axis.at(segment, at / network[segment].length);
}

// A name is marked once, unless it turns up again far away.
void add_marks(const Network& network, Axis& axis) {
  std::vector<Axis::Mark> all;
  for (const SegmentId id : network.segments.ids()) {
    const Segment& segment = network[id];
    if (!segment.station.empty()) all.push_back({segment.station, axis.at(id, 0.5)});
    for (const Halt& halt : segment.halts)
      all.push_back({halt.name, axis.at(id, halt.at / segment.length), true});
  }
  for (const BoxId id : network.boxes.ids()) {
    const Box& box = network[id];
    if (box.shape() == Shape::open_end && network[box.segment_of(Track{})].station.empty())
      all.push_back({box.name, axis.boxes[id], true});
  }
  std::ranges::stable_sort(all, {}, &Axis::Mark::at);
  std::map<std::string_view, Metres> marked;
  for (const Axis::Mark& mark : all) {
    const auto earlier = marked.find(mark.name);
    if (earlier != marked.end() && mark.at - earlier->second < kLongestSiding) continue;
    marked[mark.name] = mark.at;
    axis.marks.push_back(mark);
  }
}

}  // namespace

Metres Axis::at(SegmentId segment, double share) const {
  return std::lerp(segments[segment].a, segments[segment].b, share);
}

Axis axis_of(const Network& network) {
  const Chains chains = find_chains(network);
  Axis axis;
  axis.segments.resize(network.segments.size());
  Table<BoxId, Metres> joints(network.boxes.size());  // on the chain that runs through each
  for (const ChainId id : chains.all.ids()) {
    const Chain& chain = chains.all[id];
    const Metres first_free = index(id) == 0 ? 0 : axis.to + kGapBetweenLines * chains.all.front().length;
    const Axis::Stretch whole = stretch_for(chain, joints, first_free);
    Metres at = whole.a;
    for (const SegmentId segment : chain.segments) {
      const Metres end = at + (whole.b - whole.a) * network[segment].length / chain.length;
      axis.segments[segment] = {at, end};
      if (chains.through[network[segment].b_box] == id) joints[network[segment].b_box] = end;
      at = end;
    }
    axis.from = std::min(axis.from, whole.a);
    axis.to = std::max(axis.to, whole.b);
  }
  for (const Box& box : network.boxes) axis.boxes.push_back(place_of(network, axis, box));
  add_marks(network, axis);
  return axis;
}

}  // namespace railmesh::web
