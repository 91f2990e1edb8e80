// From a selection to a layout: points it from A to B, cuts it at --from and --to, and tidies it.

#include <fmt/format.h>

#include <cmath>

#include "interchange/line/layout.hpp"

namespace railmesh::importers {
namespace {

constexpr Metres kPastStation = 150;      // how far a line that is cut out reaches past its last stop
constexpr Metres kStationReach = 600;     // unless a point or the line's own end is this near
constexpr Metres kLongestHeadshunt = 60;  // holds an engine, but no train
constexpr Metres kShortestSiding = 10;

std::string place_of(const Layout& layout, const Node& node) {
  for (const Heading side : {Heading::ab, Heading::ba}) {
    for (const std::size_t piece : node.beyond(side)) {
      const std::vector<Mark>& stops = layout.pieces[piece].rail.stops;
      if (!stops.empty()) return (side == Heading::ab ? stops.front() : stops.back()).name;
    }
  }
  return node.name.empty() ? fmt::format("{:.0f} m from the A end", node.chainage) : node.name;
}

Layout oriented(const TrackGraph& graph, const Selection& selection, Notes& notes) {
  Layout layout{.readable_names = graph.survey.readable_names};
  struct Meeting {
    std::size_t node = 0;
    End end = 0;
    std::size_t passages = 0;  // counted from both sides
  };
  std::map<std::size_t, Meeting> meetings;
  const auto node_at = [&](End end, Heading outwards) {
    const auto passages = std::ranges::count_if(graph.beyond(end),
                                                [&](End next) { return selection.is_entry(next, outwards); });
    const Node node{.chainage = selection.chainage[end],
                    .name = graph.junction_name(end),
                    .open = graph.survey.open_ends.contains(end),
                    .clearance = graph.clearance(end)};
    if (passages == 0 || selection.cut[end]) return layout.add_node(node);
    const auto [meeting, is_new] =
        meetings.try_emplace(graph.junction(end), Meeting{layout.nodes.size(), end});
    meeting->second.passages += passages;
    return is_new ? layout.add_node(node) : meeting->second.node;
  };
  const std::set<End> line(selection.line.begin(), selection.line.end());
  for (const End a_end : selection.a_ends) {
    if (a_end == kNoEnd) continue;
    layout.pieces.push_back({is_start(a_end) ? graph.rail(a_end) : reversed(graph.rail(a_end)),
                             node_at(a_end, Heading::ba), node_at(other_end(a_end), Heading::ab),
                             line.contains(a_end)});
  }
  layout.relink();
  for (const auto& [junction, meeting] : meetings) {
    const Node& node = layout.nodes[meeting.node];
    if (node.a.size() < 2 || node.b.size() < 2 || node.chainage < selection.from ||
        node.chainage > selection.to)
      continue;
    const bool complete = meeting.passages == 2 * node.a.size() * node.b.size();
    notes.push_back(fmt::format(
        "Made the {} at {} two points with a short segment between{}.",
        complete ? "slip" : "diamond or single slip", graph.place(meeting.end),
        complete ? "" : ": that keeps crossing trains apart, but also lets them change track there"));
  }
  return layout;
}

void assume_speeds(Layout& layout, Notes& notes) {
  std::map<long, Metres> assumed;  // by km/h
  for (Piece& piece : layout.pieces) {
    Profile& speeds = piece.rail.speeds;
    if (speeds.empty() || speeds[0].at > 0) speeds.insert(speeds.begin(), Change{});
    for (std::size_t i = 0; i < speeds.size(); ++i) {
      if (speeds[i].value > 0) continue;
      speeds[i].value = piece.rail.usual_speed;
      assumed[std::lround(to_kmh(speeds[i].value))] +=
          (i + 1 < speeds.size() ? speeds[i + 1].at : piece.rail.length) - speeds[i].at;
    }
  }
  for (const auto& [kmh, length] : assumed) {
    if (length >= 1)
      notes.push_back(fmt::format(
          "Assumed {} km/h on {:.0f} m of track that has no speed limit in the source.", kmh, length));
  }
}

void join_plain_track(Layout& layout) {
  const auto is_plain = [&](std::size_t node) {
    return layout.nodes[node].a.size() == 1 && layout.nodes[node].b.size() == 1;
  };
  std::vector<bool> joined(layout.pieces.size());
  for (std::size_t i = 0; i < layout.pieces.size(); ++i) {
    Piece& piece = layout.pieces[i];
    if (is_plain(piece.a)) continue;
    while (is_plain(piece.b)) {
      const std::size_t next = layout.nodes[piece.b].b[0];
      append(piece.rail, layout.pieces[next].rail);
      piece.b = layout.pieces[next].b;
      piece.on_line |= layout.pieces[next].on_line;
      joined[next] = true;
    }
  }
  layout.remove_pieces(joined);
}

// The chainage at which a line that ends at `station` is cut: at the far point of its loop if it has one.
Metres cut_beyond(const Layout& layout, Metres station, Heading heading) {
  const double sign = heading == Heading::ab ? 1 : -1;
  std::optional<Metres> nearest;
  for (const Node& node : layout.nodes) {
    const Metres beyond = sign * (node.chainage - station);
    const std::size_t arriving = node.beyond(opposite(heading)).size();
    const bool closes = arriving > 1 || (arriving == 1 && node.is_end() &&
                                         layout.pieces[node.beyond(opposite(heading))[0]].on_line);
    if (closes && beyond >= 0 && beyond < kStationReach && (!nearest || beyond < sign * (*nearest - station)))
      nearest = node.chainage;
  }
  return nearest.value_or(station + sign * kPastStation);
}

void remove_detached(Layout& layout) {
  std::vector<bool> detached(layout.pieces.size(), true);
  std::vector<std::size_t> waiting;
  for (std::size_t i = 0; i < detached.size(); ++i) {
    if (layout.pieces[i].on_line) waiting.push_back(i);
  }
  while (!waiting.empty()) {
    const std::size_t piece = waiting.back();
    waiting.pop_back();
    if (!detached[piece]) continue;
    detached[piece] = false;
    for (const std::size_t node : {layout.pieces[piece].a, layout.pieces[piece].b}) {
      for (const Heading side : {Heading::ab, Heading::ba})
        std::ranges::copy(layout.nodes[node].beyond(side), std::back_inserter(waiting));
    }
  }
  layout.remove_pieces(detached);
}

Metres total_length(const Layout& layout) {
  Metres length = 0;
  for (const Piece& piece : layout.pieces) length += piece.rail.length;
  return length;
}

void cut_out(Layout& layout, const Selection& selection, Notes& notes) {
  const Metres before = total_length(layout);
  const Metres first = cut_beyond(layout, selection.from, Heading::ba);
  const Metres last = cut_beyond(layout, selection.to, Heading::ab);
  std::vector<bool> outside;
  for (Piece& piece : layout.pieces) {
    const Node a = layout.nodes[piece.a];
    const Node b = layout.nodes[piece.b];
    outside.push_back(b.chainage <= first || a.chainage >= last);
    if (outside.back()) continue;
    piece.rail = slice(piece.rail, layout.position(piece, first), layout.position(piece, last));
    if (a.chainage < first || (a.chainage == first && !a.is_end())) piece.a = layout.add_node({first});
    if (b.chainage > last || (b.chainage == last && !b.is_end())) piece.b = layout.add_node({last});
  }
  layout.remove_pieces(outside);
  remove_detached(layout);
  for (Node& node : layout.nodes) node.chainage -= first;
  if (const Metres cut = before - total_length(layout); cut >= 1) {
    notes.push_back(fmt::format(
        "Ended the line with buffer stops at --from and --to, and left out {:.0f} m or more beyond them.",
        cut));
  }
}

// A loop whose far point leads only to a stub is, for whole trains, a set of dead-end platforms.
void open_run_rounds(Layout& layout, Notes& notes) {
  std::vector<bool> stubs(layout.pieces.size());
  for (std::size_t i = 0; i < stubs.size(); ++i) {
    for (const Heading outwards : {Heading::ab, Heading::ba}) {
      const Piece& stub = layout.pieces[i];
      const Node end = layout.nodes[stub.exit(outwards)];
      const Node point = layout.nodes[stub.exit(opposite(outwards))];
      const std::vector<std::size_t>& tracks = point.beyond(opposite(outwards));
      if (!end.is_end() || end.open || stub.rail.length > kLongestHeadshunt ||
          point.beyond(outwards).size() != 1 || tracks.size() < 2)
        continue;
      const auto is_track = [&](std::size_t track) {
        return !layout.nodes[layout.pieces[track].exit(opposite(outwards))].is_end();
      };
      if (!std::ranges::all_of(tracks, is_track)) continue;
      stubs[i] = true;
      for (const std::size_t track : tracks) {
        Piece& piece = layout.pieces[track];
        Rail longer = outwards == Heading::ab ? piece.rail : stub.rail;
        append(longer, outwards == Heading::ab ? stub.rail : piece.rail);
        piece.rail = std::move(longer);
        (outwards == Heading::ab ? piece.b : piece.a) = layout.add_node({end.chainage, end.name});
      }
      notes.push_back(fmt::format(
          "Made the run-round loop at {} into dead-end tracks: its headshunt of {:.0f} m holds no train.",
          place_of(layout, point), stub.rail.length));
    }
  }
  layout.remove_pieces(stubs);
}

void remove_tiny_sidings(Layout& layout, Notes& notes) {
  std::vector<bool> tiny(layout.pieces.size());
  for (const Node& node : layout.nodes) {
    for (const Heading side : {Heading::ab, Heading::ba}) {
      for (const std::size_t index : node.beyond(side) | std::views::drop(1)) {
        const Piece& piece = layout.pieces[index];
        tiny[index] =
            tiny[index] || (layout.nodes[piece.exit(side)].is_end() && piece.rail.length < kShortestSiding);
      }
    }
  }
  const Metres before = total_length(layout);
  layout.remove_pieces(tiny);
  if (const Metres length = before - total_length(layout); length > 0) {
    notes.push_back(fmt::format("Left out {:.0f} m of track in {} shorter than {} m.", length,
                                counted(std::ranges::count(tiny, true), "dead end"), kShortestSiding));
  }
}

}  // namespace

Layout lay_out(const TrackGraph& graph, const Selection& selection, Notes& notes) {
  Layout layout = oriented(graph, selection, notes);
  if (std::isfinite(selection.from)) cut_out(layout, selection, notes);
  assume_speeds(layout, notes);
  join_plain_track(layout);
  remove_tiny_sidings(layout, notes);
  join_plain_track(layout);
  open_run_rounds(layout, notes);
  if (!layout.pieces.empty()) settle_directions(layout, notes);
  return layout;
}

}  // namespace railmesh::importers
