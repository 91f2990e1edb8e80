#include "interchange/line/layout.hpp"

#include <cmath>

namespace railmesh::importers {

Metres Layout::chainage(const Piece& piece, Metres at) const {
  return std::lerp(nodes[piece.a].chainage, nodes[piece.b].chainage, at / chainage_over(piece.rail));
}

Metres Layout::position(const Piece& piece, Metres at_chainage) const {
  const Metres from = nodes[piece.a].chainage;
  const Metres to = nodes[piece.b].chainage;
  if (at_chainage <= from) return 0;
  return at_chainage >= to ? piece.rail.length : piece.rail.length * (at_chainage - from) / (to - from);
}

std::vector<std::size_t> Layout::beside(std::size_t piece) const {
  std::vector<std::size_t> others;
  for (const Heading heading : {Heading::ab, Heading::ba}) {
    const std::size_t exit = pieces[piece].exit(heading);
    for (const std::size_t other : nodes[pieces[piece].exit(opposite(heading))].beyond(heading)) {
      const std::size_t other_exit = pieces[other].exit(heading);
      const bool alike = other_exit == exit || (nodes[exit].is_end() && nodes[other_exit].is_end());
      if (other != piece && alike && !contains(others, other)) others.push_back(other);
    }
  }
  return others;
}

// A piece that closes a loop marks the rest of it.
std::vector<bool> Layout::pieces_with_a_second_way() const {
  struct Branch {
    std::size_t parent = 0;
    std::size_t piece = 0;
    std::size_t depth = 0;  // 0 until it is reached
  };
  std::vector<Branch> tree(nodes.size());
  std::vector<bool> seen(pieces.size());
  std::vector<bool> doubled(pieces.size());
  const auto close_loop = [&](std::size_t one, std::size_t other) {
    while (one != other) {
      std::size_t& deeper = tree[one].depth > tree[other].depth ? one : other;
      doubled[tree[deeper].piece] = true;
      deeper = tree[deeper].parent;
    }
  };
  std::vector<std::size_t> reached{pieces.front().a};
  tree[reached[0]].depth = 1;
  for (std::size_t i = 0; i < reached.size(); ++i) {
    const std::size_t node = reached[i];
    for (const Heading heading : {Heading::ab, Heading::ba}) {
      for (const std::size_t piece : nodes[node].beyond(heading)) {
        if (seen[piece]) continue;
        seen[piece] = true;
        const std::size_t next = pieces[piece].exit(heading);
        doubled[piece] = tree[next].depth > 0;
        if (doubled[piece]) {
          close_loop(node, next);
        } else {
          tree[next] = {node, piece, tree[node].depth + 1};
          reached.push_back(next);
        }
      }
    }
  }
  return doubled;
}

std::size_t Layout::add_node(Node node) {
  nodes.push_back(std::move(node));
  return nodes.size() - 1;
}

std::size_t Layout::split(std::size_t piece, Metres at) {
  const std::size_t added = pieces.size();
  const Piece whole = pieces[piece];
  const std::size_t joint = add_node({.chainage = chainage(whole, at), .a = {piece}, .b = {added}});
  pieces[piece] = {slice(whole.rail, 0, at), whole.a, joint, whole.on_line, "", whole.longest_segment};
  pieces.push_back(
      {slice(whole.rail, at, whole.rail.length), joint, whole.b, whole.on_line, "", whole.longest_segment});
  std::ranges::replace(nodes[whole.b].a, piece, added);
  return added;
}

void Layout::relink() {
  std::ranges::stable_sort(
      pieces, {}, [&](const Piece& piece) { return std::pair(nodes[piece.a].chainage, !piece.on_line); });
  for (Node& node : nodes) node.a = node.b = {};
  for (const bool on_line : {true, false}) {
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      if (pieces[i].on_line != on_line) continue;
      nodes[pieces[i].a].b.push_back(i);
      nodes[pieces[i].b].a.push_back(i);
    }
  }
}

void Layout::remove_pieces(const std::vector<bool>& doomed) {
  std::vector<Piece> kept;
  for (std::size_t i = 0; i < doomed.size(); ++i) {
    if (!doomed[i]) kept.push_back(std::move(pieces[i]));
  }
  pieces = std::move(kept);
  relink();
}

}  // namespace railmesh::importers
