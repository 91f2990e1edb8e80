#include "domain/network.hpp"

#include <fmt/format.h>

namespace railmesh {
namespace {

// What a box of this kind lacks, or nothing.
std::string_view wrong_shape(const Box& box) {
  const auto [fewer, more] = std::minmax({box.a.size(), box.b.size()});
  if (box.shape() != Shape::across && !box.across.empty()) return R"(no "across"; only a crossing has one)";
  switch (box.shape()) {
    case Shape::fork: return fewer == 1 && more == 2 ? "" : "one segment on one side and two on the other";
    case Shape::joint: return fewer == 1 && more == 1 ? "" : R"(one segment under "a" and one under "b")";
    case Shape::dead_end:
    case Shape::open_end: return fewer == 0 && more == 1 ? "" : R"(one segment, under either "a" or "b")";
    case Shape::across:
      return more == 0 && !box.across.empty() && box.across.size() <= kMaxWays
                 ? ""
                 : R"(one to eight segments under "across", and no "a" or "b")";
  }
  return "";
}

void attach_ends(Network& network, Heading heading) {
  const std::string_view end = heading == Heading::ab ? "A" : "B";
  const std::string_view key = heading == Heading::ab ? "b" : "a";
  Table<SegmentId, std::optional<BoxId>> entries(network.segments.size());
  for (const BoxId id : network.boxes.ids()) {
    for (const SegmentId segment : network[id].beyond(heading)) {
      if (entries[segment]) {
        throw InputError(
            network[id].source,
            fmt::format(R"(the {} end of segment {} is at both {} and {}; name it under "{}" only once)", end,
                        network[segment].name, network[*entries[segment]].name, network[id].name, key));
      }
      entries[segment] = id;
    }
  }
  for (const SegmentId id : network.segments.ids()) {
    Segment& segment = network.segments[id];
    if (!entries[id]) {
      throw InputError(
          segment.source,
          fmt::format(
              R"(the {} end of segment {} is loose; name it under "{}" of a box, such as a buffer or a portal)",
              end, segment.name, key));
    }
    (heading == Heading::ab ? segment.a_box : segment.b_box) = *entries[id];
  }
}

void attach_roads(Network& network) {
  for (Segment& segment : network.segments) segment.roads.clear();
  for (const BoxId id : network.boxes.ids()) {
    Way way{};
    for (const Across& across : network[id].across) {
      Segment& segment = network.segments[across.segment];
      if (across.at < 0 || across.at > segment.length) {
        throw InputError(
            network[id].source,
            fmt::format("crossing {} lies at {} m, outside segment {}; give a distance from 0 to {}",
                        network[id].name, across.at, segment.name, segment.length));
      }
      segment.roads.push_back({id, way++, across.at});
    }
  }
  for (Segment& segment : network.segments) std::ranges::stable_sort(segment.roads, {}, &Road::at);
}

// Every segment that ranking left over has a left-over segment behind it, so walking back finds a ring.
[[noreturn]] void refuse_ring(const Network& network, const Table<SegmentId, std::size_t>& unranked_behind) {
  const auto left_over = [&](SegmentId id) { return unranked_behind[id] > 0; };
  const std::vector<SegmentId> all = network.segments.ids();
  const auto behind = [&](SegmentId id) {
    return *std::ranges::find_if(network[network[id].a_box].a, left_over);
  };
  SegmentId start = *std::ranges::find_if(all, left_over);
  for (std::size_t i = 0; i < all.size(); ++i) start = behind(start);
  std::vector<std::string_view> ring{network[start].name};
  for (SegmentId at = behind(start); at != start; at = behind(at)) ring.push_back(network[at].name);
  std::ranges::reverse(ring);
  throw InputError(
      network[start].source,
      fmt::format("segments {} form a ring; cut it with two buffers or portals", fmt::join(ring, ", ")));
}

void rank_segments(Network& network) {
  Table<SegmentId, std::size_t> unranked_behind;
  std::vector<SegmentId> ready;
  for (const SegmentId id : network.segments.ids()) {
    unranked_behind.push_back(network[network[id].a_box].a.size());
    if (unranked_behind[id] == 0) ready.push_back(id);
  }
  for (std::uint32_t rank = 0; rank < ready.size(); ++rank) {
    Segment& segment = network.segments[ready[rank]];
    segment.rank = rank;
    for (const SegmentId next : network[segment.b_box].b) {
      if (--unranked_behind[next] == 0) ready.push_back(next);
    }
  }
  if (ready.size() < network.segments.size()) refuse_ring(network, unranked_behind);
}

// Where a branch is short, the clearance goes on over boundaries and over points that fan out further. It
// ends where the branch runs into another track, since that one is not the point's.
void mark_fouling(Network& network, const Fouling& first, Heading away) {
  std::vector<std::pair<SegmentId, Metres>> open{
      {network[first.point].branches()[first.branch], first.length}};
  while (!open.empty()) {
    const auto [id, left] = open.back();
    open.pop_back();
    Segment& segment = network.segments[id];
    (away == Heading::ab ? segment.fouling_at_a : segment.fouling_at_b)
        .push_back({first.point, first.branch, left});
    const Box& end = network[segment.exit(away)];
    if (left <= segment.length || end.beyond(opposite(away)).size() > 1) continue;
    for (const SegmentId next : end.beyond(away)) open.emplace_back(next, left - segment.length);
  }
}

void mark_fouling(Network& network) {
  for (Segment& segment : network.segments) segment.fouling_at_a = segment.fouling_at_b = {};
  for (const BoxId id : network.boxes.ids()) {
    const Box& box = network[id];
    if (box.shape() != Shape::fork || box.clearance == 0) continue;
    for (Way branch{}; branch < box.ways(); ++branch)
      mark_fouling(network, {id, branch, box.clearance}, box.b.size() > 1 ? Heading::ab : Heading::ba);
  }
}

}  // namespace

Metres Segment::clear_from(Heading heading) const {
  Metres furthest = 0;
  for (const Fouling& zone : fouling_at_entry(heading)) furthest = std::max(furthest, zone.length);
  return furthest;
}

std::size_t Box::ways() const {
  if (shape() == Shape::across) return across.size();
  return shape() == Shape::fork ? 2 : 1;
}

std::optional<Track> Box::track_of(SegmentId segment) const {
  for (Track track{}; track < tracks(); ++track) {
    if (segment_of(track) == segment) return track;
  }
  return std::nullopt;
}

Way Box::way_between(SegmentId one, SegmentId other) const {
  if (shape() == Shape::across) return Way(std::ranges::find(across, one, &Across::segment) - across.begin());
  return Way(shape() == Shape::fork && (branches()[1] == one || branches()[1] == other) ? 1 : 0);
}

std::vector<BoxId> Network::end_boxes(SegmentId segment) const {
  std::vector<BoxId> found;
  for (const BoxId box : {segments[segment].a_box, segments[segment].b_box}) {
    if (boxes[box].has_controller()) found.push_back(box);
  }
  return found;
}

void connect(Network& network) {
  for (const Box& box : network.boxes) {
    if (const std::string_view needs = wrong_shape(box); !needs.empty()) {
      throw InputError(box.source, fmt::format("{} {} needs {}", name_of(box.kind), box.name, needs));
    }
  }
  attach_ends(network, Heading::ab);
  attach_ends(network, Heading::ba);
  attach_roads(network);
  rank_segments(network);
  mark_fouling(network);
}

}  // namespace railmesh
