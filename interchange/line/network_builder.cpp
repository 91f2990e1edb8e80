// Turns a layout into segments and boxes with names that a person can follow.

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "interchange/line/clearance.hpp"
#include "interchange/line/layout.hpp"
#include "interchange/survey/geography.hpp"

namespace railmesh::importers {
namespace {

constexpr Metres kShortestSegment = 5;
constexpr Metres kShapeTolerance = 5;
constexpr Metres kRoadWidth = 25;  // crossings this close are one

// "Port Saint Mary" becomes "PortSaintMary".
std::string compact(std::string_view name) {
  std::string id;
  char before = 0;
  for (char byte : name) {
    if (std::exchange(before, byte) == ' ' && byte >= 'a' && byte <= 'z')
      byte = static_cast<char>(byte - 'a' + 'A');
    if ((byte & 0x80) != 0 || std::isalnum(byte) != 0 ||
        (!id.empty() && std::string_view("._-").find(byte) != std::string_view::npos))
      id += byte;
  }
  while (id.ends_with('.')) id.pop_back();
  return id;
}

class Namer {
 public:
  void reserve(const std::string& name) { taken_.insert(name); }

  std::string numbered(const std::string& stem) {
    while (true) {
      std::string name = stem + std::to_string(++counts_[stem]);
      if (taken_.insert(name).second) return name;
    }
  }

  // The wish itself if it is free; `otherwise` is the stem for where there is none.
  std::string unique(const std::string& wish, const std::string& otherwise = "") {
    if (wish.empty()) return numbered(otherwise);
    if (taken_.insert(wish).second) return wish;
    counts_.try_emplace(wish + ".", 1);
    return numbered(wish + ".");
  }

 private:
  std::unordered_set<std::string> taken_;
  std::unordered_map<std::string, int> counts_;
};

Speed segment_speed(const Rail& rail) {
  Speed lowest = kInfinity;
  for (const Change& step : rail.speeds) {
    if (step.value > 0) lowest = std::min(lowest, step.value);
  }
  return from_kmh(std::clamp(std::round(to_kmh(lowest < kInfinity ? lowest : rail.usual_speed)), 1.0, 500.0));
}

Gradient mean_gradient(const Rail& rail) {
  Metres rise = 0;
  Metres end = rail.length;
  for (const Change& step : std::views::reverse(rail.gradients))
    rise += step.value * (std::exchange(end, step.at) - step.at);
  return from_per_mille(std::round(to_per_mille(rise / chainage_over(rail)) * 10) / 10);
}

// "30 to 80 km/h, -5 to 10‰", as far as they vary.
std::string spread_text(const Rail& rail) {
  std::vector<std::string> parts;
  const auto add = [&](const Profile& profile, double (*shown)(double), std::string_view unit) {
    const auto [least, most] = std::ranges::minmax(ranges_of(profile, rail.length), {}, &Range::value);
    const auto text = [&](const Range& range) {
      return fmt::format("{:g}", std::round(10 * shown(range.value)) / 10 + 0.0);
    };
    if (text(least) != text(most)) parts.push_back(fmt::format("{} to {}{}", text(least), text(most), unit));
  };
  add(rail.speeds, to_kmh, " km/h");
  add(rail.gradients, to_per_mille, "‰");
  return fmt::format("{}", fmt::join(parts, ", "));
}

class NetworkBuilder {
 public:
  NetworkBuilder(const Layout& layout, Notes& notes)
      : layout_(layout), notes_(notes), ends_(layout.pieces.size()) {
    for (const Piece& piece : layout.pieces) {
      names_.reserve(piece.station);
      for (const Mark& halt : piece.rail.stops) names_.reserve(halt.name);
    }
  }

  BuiltNetwork build() && {
    const auto at_piece = [&](std::size_t i) {
      return std::pair(layout_.nodes[layout_.pieces[i].a].chainage, !layout_.pieces[i].on_line);
    };
    for (const std::size_t piece : in_order(layout_.pieces.size(), at_piece)) add_piece(piece);
    for (const std::size_t node :
         in_order(layout_.nodes.size(), [&](std::size_t i) { return layout_.nodes[i].chainage; }))
      add_node(node);
    for (auto& [a, b] : joints_) add_box(names_.numbered("J"), BoxKind::boundary, {a}, {b});
    connect(network());  // so that the crossings can tell which segments follow one another
    add_crossings();
    connect(network());
    if (lengthened_ > 0)
      notes_.push_back(
          fmt::format("Lengthened {} to {} m.", counted(lengthened_, "tiny piece"), kShortestSegment));
    if (!evened_.empty()) {
      notes_.push_back(
          fmt::format("Gave {} the lowest speed limit and the mean gradient of its parts: {}.",
                      evened_.size() == 1 ? "1 segment" : fmt::format("each of {} segments", evened_.size()),
                      listed(evened_)));
    }
    note_names(notes_, fmt::format("Made one box of level crossings within {} m of one another", kRoadWidth),
               merged_roads_);
    if (measured_points_ > 0)
      notes_.push_back(
          fmt::format("Measured the clearance of {} on the map.", counted(measured_points_, "point")));
    for (const auto& [clearance, points] : points_by_assumed_clearance_)
      note_names(
          notes_,
          fmt::format("Assumed a clearance of {} m at points for which the source gives none", clearance),
          points);
    return std::move(built_);
  }

 private:
  struct RoadMark {
    Metres chainage = 0;
    Across across;
    std::optional<Coordinate> place;
    std::string name;
    std::size_t piece = 0;
  };

  Network& network() { return built_.network; }

  template <typename Key>
  static std::vector<std::size_t> in_order(std::size_t count, Key key) {
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, key);
    return order;
  }

  std::string segment_name(std::size_t index) {
    const Piece& piece = layout_.pieces[index];
    if (!piece.station.empty()) return names_.numbered(compact(piece.station) + ".");
    if (layout_.readable_names || piece.made_up) return names_.unique(compact(piece.rail.name), "S");
    const auto parallel = [&](std::size_t other) { return layout_.pieces[other].b == piece.b; };
    if (std::ranges::count_if(layout_.nodes[piece.a].b, parallel) < 2) return names_.numbered("S");
    std::string& loop = loops_[{piece.a, piece.b}];
    if (loop.empty()) loop = names_.numbered("L");
    return names_.numbered(loop + ".");
  }

  SegmentId add_segment(const Rail& rail, std::size_t piece) {
    Segment segment{.name = segment_name(piece),
                    .length = std::max(std::round(rail.length), kShortestSegment),
                    .speed = segment_speed(rail),
                    .gradient = mean_gradient(rail),
                    .direction = rail.direction,
                    .station = layout_.pieces[piece].station};
    if (rail.length < kShortestSegment) ++lengthened_;
    if (const std::string spread = spread_text(rail); !spread.empty())
      evened_.push_back(fmt::format("{} ({})", segment.name, spread));
    for (const Mark& halt : rail.stops)
      segment.halts.push_back({halt.name, std::min(std::round(halt.at), segment.length)});
    std::ranges::transform(rail.shape, std::back_inserter(segment.coordinates), &Vertex::place);
    segment.coordinates = simplified(segment.coordinates, kShapeTolerance);
    pieces_.push_back(piece);
    return network().segments.add(std::move(segment));
  }

  void add_piece(std::size_t index) {
    const Piece& piece = layout_.pieces[index];
    std::vector<SegmentId> segments;
    Metres start = 0;
    for (const Rail& section : sections_of(piece)) {
      const SegmentId id = add_segment(section, index);
      if (!segments.empty()) joints_.emplace_back(segments.back(), id);
      segments.push_back(id);
      for (const Mark& road : section.crossings) {
        const Across across{id, std::min(std::round(road.at), network()[id].length)};
        roads_.push_back(
            {layout_.chainage(piece, start + road.at), across, place_at(section, road.at), road.name, index});
      }
      start += section.length;
    }
    ends_[index] = {segments.front(), segments.back()};
  }

  BoxId add_box(std::string name, BoxKind kind, std::vector<SegmentId> a, std::vector<SegmentId> b) {
    return network().boxes.add({.name = std::move(name), .kind = kind, .a = std::move(a), .b = std::move(b)});
  }

  void add_point(const Node& node, std::string name, std::vector<SegmentId> a, std::vector<SegmentId> b) {
    const auto branch = [&](std::size_t nth) {
      const Rail& rail = layout_.pieces[pieces_[index((b.size() == 2 ? b : a)[nth])]].rail;
      return b.size() == 2 ? rail : reversed(rail);
    };
    const Clearance clearance = clearance_between(branch(0), branch(1), node.clearance);
    if (clearance.origin == Clearance::Origin::geometry) ++measured_points_;
    if (clearance.origin == Clearance::Origin::usual)
      points_by_assumed_clearance_[clearance.length].push_back(name);
    network().boxes[add_box(std::move(name), BoxKind::point, std::move(a), std::move(b))].clearance =
        clearance.length;
  }

  // After the station that it leads into, else as the source has it.
  std::string inner_box_name(const Node& node, const std::string& stem) {
    for (const auto& [side, suffix] : {std::pair(Heading::ab, ".A"), std::pair(Heading::ba, ".B")}) {
      const std::string& station = layout_.pieces[node.beyond(side)[0]].station;
      if (!station.empty()) return names_.unique(compact(station) + suffix);
    }
    return names_.unique(compact(node.name), stem);
  }

  // Replaces the last two segments of one side by a short one, behind a point of its own.
  void bundle(const Node& node, Heading side, std::vector<SegmentId>& segments) {
    const std::vector<SegmentId> pair(segments.end() - 2, segments.end());
    const std::string point = inner_box_name(node, "P");
    const Segment& like = network()[pair[0]];
    Segment link{.name = names_.unique(point + ".link"),
                 .length = kShortestSegment,
                 .speed = std::max(like.speed, network()[pair[1]].speed)};
    if (!like.coordinates.empty())
      link.coordinates.assign(2, side == Heading::ab ? like.coordinates.front() : like.coordinates.back());
    segments.pop_back();
    segments.back() = network().segments.add(std::move(link));
    pieces_.push_back(pieces_[index(pair[0])]);
    const std::vector<SegmentId> toe{segments.back()};
    add_point(node, point, side == Heading::ab ? toe : pair, side == Heading::ab ? pair : toe);
  }

  void add_node(std::size_t index) {
    const Node& node = layout_.nodes[index];
    std::vector<SegmentId> a;
    std::vector<SegmentId> b;
    a.reserve(node.a.size());
    b.reserve(node.b.size());
    for (const std::size_t piece : node.a) a.push_back(ends_[piece].second);
    for (const std::size_t piece : node.b) b.push_back(ends_[piece].first);
    if (a.empty() && b.empty()) return;
    if (node.is_end()) {
      const std::string station = compact(network()[a.empty() ? b[0] : a[0]].station);
      const std::string name = station.empty()
                                   ? names_.unique(compact(node.name), node.open ? "Portal" : "End")
                                   : names_.numbered(station + ".end");
      const BoxId box = add_box(name, node.open ? BoxKind::portal : BoxKind::buffer, a, b);
      if (node.open) built_.portals[index] = box;
      return;
    }
    while (a.size() > 2 || (a.size() == 2 && b.size() > 1)) bundle(node, Heading::ba, a);
    while (b.size() > 2) bundle(node, Heading::ab, b);
    if (a.size() + b.size() == 3) {
      add_point(node, inner_box_name(node, "P"), a, b);
    } else {
      add_box(inner_box_name(node, "J"), BoxKind::boundary, a, b);
    }
  }

  [[nodiscard]] bool same_road(const RoadMark& one, const RoadMark& other) const {
    if (one.place && other.place) return distance(*one.place, *other.place) <= kRoadWidth;
    const bool side_by_side = one.piece == other.piece || contains(layout_.beside(one.piece), other.piece);
    return (!one.name.empty() && one.name == other.name) ||
           (side_by_side && other.chainage - one.chainage <= kRoadWidth);
  }

  // One box guards a road over all the tracks that it crosses.
  void add_crossings() {
    constexpr Metres kChainageSlack = 100;  // between tracks that run side by side
    std::ranges::stable_sort(roads_, {}, &RoadMark::chainage);
    std::vector<bool> done(roads_.size());
    for (std::size_t i = 0; i < roads_.size(); ++i) {
      if (done[i]) continue;
      Box box{.kind = BoxKind::crossing};
      bool two_roads = false;
      for (std::size_t j = i; j < roads_.size() && roads_[j].chainage - roads_[i].chainage <= kChainageSlack;
           ++j) {
        if (done[j] || box.across.size() == kMaxWays || !same_road(roads_[i], roads_[j])) continue;
        done[j] = true;
        if (box.name.empty()) box.name = compact(roads_[j].name);
        add_track_to(box, roads_[j].across);
        two_roads |= roads_[j].piece == roads_[i].piece && roads_[j].chainage - roads_[i].chainage >= 1;
      }
      box.name =
          names_.unique(box.name.empty() ? fmt::format("X{:.0f}", std::abs(roads_[i].chainage)) : box.name);
      if (two_roads) merged_roads_.push_back(box.name);
      network().boxes.add(std::move(box));
    }
  }

  // Of two segments in a row a crossing takes one. At a point that is the toe, which every train passes.
  void add_track_to(Box& crossing, const Across& road) const {
    const auto in_a_row = [&](const Across& known) { return follows(known.segment, road.segment); };
    const auto is_branch_of_it = [&](const Across& known) {
      return std::ranges::any_of(std::array{Heading::ab, Heading::ba}, [&](Heading heading) {
        const std::vector<SegmentId>& beyond =
            built_.network[built_.network[road.segment].exit(heading)].beyond(heading);
        return beyond.size() == 2 && contains(beyond, known.segment);
      });
    };
    std::erase_if(crossing.across, is_branch_of_it);
    if (std::ranges::none_of(crossing.across, in_a_row)) crossing.across.push_back(road);
  }

  // A train could run straight from one to the other, so one road cannot cross both.
  [[nodiscard]] bool follows(SegmentId one, SegmentId other) const {
    const Network& track = built_.network;
    return one == other || track[one].b_box == track[other].a_box || track[one].a_box == track[other].b_box;
  }

  const Layout& layout_;
  Notes& notes_;
  BuiltNetwork built_;
  Namer names_;
  std::vector<std::pair<SegmentId, SegmentId>> ends_;    // by piece: its first and last segment
  std::vector<std::pair<SegmentId, SegmentId>> joints_;  // within pieces
  std::map<std::pair<std::size_t, std::size_t>, std::string> loops_;
  std::vector<std::size_t> pieces_;  // by segment; for a link within a node, one of those behind it
  std::size_t measured_points_ = 0;
  std::map<Metres, std::vector<std::string>> points_by_assumed_clearance_;
  std::vector<RoadMark> roads_;
  std::size_t lengthened_ = 0;
  std::vector<std::string> evened_;
  std::vector<std::string> merged_roads_;
};

}  // namespace

BuiltNetwork build_network(const Layout& layout, Notes& notes) {
  return NetworkBuilder(layout, notes).build();
}

}  // namespace railmesh::importers
