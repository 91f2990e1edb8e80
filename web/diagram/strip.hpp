#pragma once

// The first stage of a diagram: the whole network on one endless strip, from A on the left to B on the
// right. As on a signalling panel it is not to scale: each segment gets the room that its lettering needs.

#include <string>
#include <vector>

#include "domain/scenario.hpp"
#include "web/lettering.hpp"

namespace railmesh::web {

using Lane = int;  // 0 is the main line; higher ones lie below it

inline constexpr Pixels kTurnout = 22;  // for a branch to reach the next lane
inline constexpr Pixels kBoxMargin = 10;

struct Spot {
  Pixels x = 0;
  Lane lane = 0;
};

struct Span {
  Pixels from = 0;
  Pixels to = 0;

  [[nodiscard]] Pixels middle() const { return (from + to) / 2; }
  [[nodiscard]] Pixels width() const { return to - from; }
  [[nodiscard]] bool overlaps(Span other) const { return from < other.to && other.from < to; }
  [[nodiscard]] static Span around(Pixels x, Pixels width) { return {x - width / 2, x + width / 2}; }
};

// Between two knots, a segment runs straight and its metres are evenly spread.
struct Knot {
  Metres at = 0;
  Spot spot;
};

struct StripSegment {
  std::vector<Knot> knots;  // from A to B
  Lane lane = 0;
  Span flat;                  // the part that lies in its lane
  Pixels clear = 0;           // the middle of its longest stretch without a halt or road
  std::vector<Pixels> halts;  // as the segment lists them

  // As the lower track of a loop does. Its name and platform then go below it.
  [[nodiscard]] bool hangs() const {
    return std::min(knots.front().spot.lane, knots.back().spot.lane) < lane;
  }
};

struct Strip {
  Table<SegmentId, StripSegment> segments;
  Table<BoxId, std::vector<Spot>> boxes;  // a level crossing has one for each way; any other box has one
  Pixels width = 0;
};

Strip lay_strip(const Scenario& scenario);

// What a diagram writes. Inside a station it leaves out the station's name: "Colby.2" is "2".
std::string caption(const Network& network, SegmentId segment);
std::string caption(const Network& network, BoxId box);

// The heading of the trains that a signal faces.
Heading facing(const Network& network, const Signal& signal);

}  // namespace railmesh::web
