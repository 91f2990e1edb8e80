#pragma once

// The second stage of a diagram: the strip cut into rows that fit a screen, and lettered.

#include <map>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "domain/names.hpp"
#include "web/diagram/strip.hpp"

namespace railmesh::web {

struct Point {
  Pixels x = 0;
  Pixels y = 0;
};

// In the order in which they choose their places.
enum class LabelKind : std::uint8_t { signal, box, halt, segment, station, callout };
constexpr auto names(LabelKind /*unused*/) {
  return words("signal", "box", "halt", "segment", "station", "callout");
}

struct Label {
  LabelKind kind = LabelKind::segment;
  std::string text;
  Spot spot;           // what it names
  bool below = false;  // the side of the track

  // Where it ends up.
  Span across;
  Span down;
};

struct Row {
  Span strip;  // the part that it shows
  Pixels left = 0;
  double stretch = 1;
  std::map<Lane, Pixels> y;

  [[nodiscard]] Pixels x(Pixels on_strip) const { return left + (on_strip - strip.from) * stretch; }
};

// As much of a segment as lies in one row.
struct Piece {
  SegmentId segment{};
  std::vector<Metres> metres;  // at each point
  std::vector<Point> points;
  std::size_t row = 0;
};

// Text that points at a place.
struct Callout {
  std::variant<SegmentId, BoxId> place;
  std::string text;
};

struct Layout {
  Strip strip;
  std::vector<Row> rows;
  std::vector<Piece> pieces;  // by segment, and then from A to B
  std::vector<Label> labels;  // no two overlap, and none covers a track in its lane
  Pixels width = 0;
  Pixels height = 0;

  [[nodiscard]] std::size_t row_at(Pixels on_strip) const;
  [[nodiscard]] Point at(Spot spot) const;
};

Layout lay_out(const Scenario& scenario, Pixels width, std::span<const Callout> callouts = {});

}  // namespace railmesh::web
