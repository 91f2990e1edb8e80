#pragma once

// The part of a survey that becomes the scenario, and which way each of its rails points.
//
// Every junction gets a chainage, and a rail is taken only if the chainage rises along it from A to B. So
// whatever is selected is simple: no path can lead back to its start.

#include "interchange/line/track_graph.hpp"

namespace railmesh::importers {

struct Selection {
  explicit Selection(const TrackGraph& graph)
      : a_ends(graph.ends() / 2, kNoEnd),
        chainage(graph.ends()),
        cut(graph.ends()),
        junctions(graph.ends()) {}

  [[nodiscard]] bool has(End end) const { return a_ends[rail_of(end)] != kNoEnd; }

  // Whether a train with this heading enters a selected rail by this end.
  [[nodiscard]] bool is_entry(End end, Heading heading) const {
    return !cut[end] && a_ends[rail_of(end)] == (heading == Heading::ab ? end : other_end(end));
  }

  std::vector<End> a_ends;       // by rail; kNoEnd if it is left out
  std::vector<Metres> chainage;  // by end
  std::vector<bool> cut;         // by end: the line would run into itself here, so it stops
  std::vector<std::optional<Metres>> junctions;
  std::vector<End> line;  // the runs of the main line, from A to B

  // The chainages of --from and --to. The selection reaches further, so that their loops are whole.
  Metres from = -kInfinity;
  Metres to = kInfinity;
};

// Both throw InputError for a ring that has no ends, or stations that no simple line joins. With
// `in_largest_part`, the line is the longest of the connected part that has most track.
Selection select_longest_line(const TrackGraph& graph, bool in_largest_part);
Selection select_line_between(const TrackGraph& graph, const std::string& from, const std::string& to);

enum class Extent : std::uint8_t {
  line,        // its loops and the platforms of its termini
  branches,    // and the branches that lead to further stops
  everything,  // that can be joined on while it stays simple
};
void add_side_tracks(const TrackGraph& graph, Extent extent, Selection& selection);

void note_left_out(const TrackGraph& graph, const Selection& selection, Extent extent, Notes& notes);

// A rail of no length must still raise the chainage.
inline Metres chainage_over(const Rail& rail) {
  return std::max(rail.length, 0.001);
}

// The chainage of a place on a selected rail.
inline Metres chainage_at(const TrackGraph& graph, const Selection& selection, std::size_t rail, Metres at) {
  const Metres start = selection.chainage[start_of(rail)];
  return start + (selection.chainage[end_of(rail)] - start) * at / chainage_over(graph.survey.rails[rail]);
}

}  // namespace railmesh::importers
