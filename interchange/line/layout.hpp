#pragma once

// The selected track, pointing from A to B and tidied: pieces of plain track between nodes. A node may still
// have any number of pieces on each side.

#include "interchange/line/selection.hpp"

namespace railmesh::importers {

struct Piece {
  Rail rail;  // its stops are halts once the stations have been placed
  std::size_t a = 0;
  std::size_t b = 0;
  bool on_line = false;
  std::string station;
  Metres longest_segment = kInfinity;  // that lets trains follow as closely as they are timed to
  bool made_up = false;                // the source does not have it

  [[nodiscard]] std::size_t exit(Heading heading) const { return heading == Heading::ab ? b : a; }
};

struct Node {
  Metres chainage = 0;
  std::string name;            // the source's
  bool open = false;           // trains may come and go here
  std::vector<std::size_t> a;  // the pieces on its A side, the main line first
  std::vector<std::size_t> b;
  std::optional<Metres> clearance;  // as the source gives it

  [[nodiscard]] bool is_end() const { return a.empty() || b.empty(); }
  [[nodiscard]] const std::vector<std::size_t>& beyond(Heading heading) const {
    return heading == Heading::ab ? b : a;
  }
};

struct Layout {
  std::vector<Piece> pieces;
  std::vector<Node> nodes;  // some may have no pieces
  bool readable_names = false;

  [[nodiscard]] Metres chainage(const Piece& piece, Metres at) const;
  [[nodiscard]] Metres position(const Piece& piece, Metres at_chainage) const;

  // The others that run between the same nodes, or from the same node to a dead end.
  [[nodiscard]] std::vector<std::size_t> beside(std::size_t piece) const;

  // By piece: whether it lies on a loop of the undirected graph, so that trains could pass one another by it.
  [[nodiscard]] std::vector<bool> pieces_with_a_second_way() const;

  std::size_t add_node(Node node);

  // Returns the new piece, which is the part towards B.
  std::size_t split(std::size_t piece, Metres at);

  // Sorts the pieces from A to B, and lists them at their nodes afresh. Both of these renumber the pieces.
  void relink();
  void remove_pieces(const std::vector<bool>& doomed);
};

// A piece longer than this is open line even where it has a second track.
inline constexpr Metres kLongestStationTrack = 1200;

Layout lay_out(const TrackGraph& graph, const Selection& selection, Notes& notes);

// Makes one-way the tracks of a pair that trains usually take one way each, and two-way those that no train
// could otherwise run from end to end.
void settle_directions(Layout& layout, Notes& notes);

// Makes one station or halt of each cluster of stops with one name.
void place_stations(Layout& layout, Notes& notes);

struct BuiltNetwork {
  Network network;
  std::map<std::size_t, BoxId> portals;  // by node
};
BuiltNetwork build_network(const Layout& layout, Notes& notes);

// The piece's segments: each has one speed and one gradient, as far as that is worth a box.
std::vector<Rail> sections_of(const Piece& piece);

}  // namespace railmesh::importers
