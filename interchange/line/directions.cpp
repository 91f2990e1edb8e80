// Which tracks of a layout are one-way.

#include "interchange/line/layout.hpp"

namespace railmesh::importers {
namespace {

// The headings in which a train can run from end to end of the line.
Direction through_directions(const Layout& layout) {
  Direction through = Direction::none;
  for (const Heading heading : {Heading::ab, Heading::ba}) {
    std::vector<const Piece*> pieces;
    pieces.reserve(layout.pieces.size());
    for (const Piece& piece : layout.pieces) pieces.push_back(&piece);
    if (heading == Heading::ba) std::ranges::reverse(pieces);
    std::vector<bool> reached(layout.nodes.size());
    for (std::size_t i = 0; i < reached.size(); ++i)
      reached[i] = layout.nodes[i].beyond(opposite(heading)).empty();
    for (const Piece* piece : pieces) {
      if (!reached[piece->exit(opposite(heading))] || !allows(piece->rail.direction, heading)) continue;
      reached[piece->exit(heading)] = true;
      if (piece->on_line && layout.nodes[piece->exit(heading)].is_end()) through = through | only(heading);
    }
  }
  return through;
}

// One-way rules that no train could obey from end to end come from a network in which trains turn round.
void free_impassable_track(Layout& layout, Notes& notes) {
  const Direction through = through_directions(layout);
  std::size_t freed = 0;
  for (Piece& piece : layout.pieces) {
    if (piece.rail.direction == Direction::both ||
        (through != Direction::none && piece.rail.direction != Direction::none))
      continue;
    piece.rail.direction = Direction::both;
    ++freed;
  }
  if (freed > 0)
    notes.push_back(fmt::format("Made {} two-way: no train could otherwise run the whole line.",
                                counted(freed, "one-way track")));
}

// Whether a train against the piece's usual direction has a track of its own between the same two nodes.
bool has_way_round(const Layout& layout, const Piece& piece) {
  const Heading against = piece.rail.usual_direction == Direction::ab ? Heading::ba : Heading::ab;
  return std::ranges::any_of(layout.nodes[piece.a].b, [&](std::size_t index) {
    const Piece& other = layout.pieces[index];
    return other.b == piece.b && allows(other.rail.direction & other.rail.usual_direction, against);
  });
}

}  // namespace

void settle_directions(Layout& layout, Notes& notes) {
  free_impassable_track(layout, notes);
  const Direction through = through_directions(layout);
  const std::vector<bool> doubled = layout.pieces_with_a_second_way();
  std::vector<Piece*> paired;
  for (std::size_t i = 0; i < doubled.size(); ++i) {
    const Rail& rail = layout.pieces[i].rail;
    if (doubled[i] && rail.direction == Direction::both &&
        (rail.usual_direction == Direction::ab || rail.usual_direction == Direction::ba))
      paired.push_back(&layout.pieces[i]);
  }
  for (Piece* piece : paired) piece->rail.direction = piece->rail.usual_direction;
  if (through_directions(layout) != through) {
    // Some are the only way, so only those are safe that have one of their own beside them.
    for (Piece* piece : paired) piece->rail.direction = Direction::both;
    std::erase_if(paired, [&](const Piece* piece) { return !has_way_round(layout, *piece); });
    for (Piece* piece : paired) piece->rail.direction = piece->rail.usual_direction;
  }
  if (!paired.empty()) {
    notes.push_back(fmt::format(
        R"(Made {} one-way, in the direction that the source says is usual; remove "direction" to run both ways.)",
        counted(paired.size(), "track")));
  }
}

}  // namespace railmesh::importers
