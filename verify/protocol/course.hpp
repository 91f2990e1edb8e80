#pragma once

// Where a train really is. Without time, its run is a row of places: it goes from one to the next as its
// front passes a box, as its rear clears one, or as it reverses. A point reaches to its fouling points.

#include <vector>

#include "planner/plan.hpp"
#include "protocol/commands.hpp"

namespace railmesh::verify {

// A way through a box.
struct Spot {
  BoxId box{};
  Way way{};
};

struct Stride {
  enum class Kind : std::uint8_t { front, rear, reverse, none };
  Kind kind = Kind::none;
  GateIndex gate;
  Spot spot;
  Metres head = 0;                   // as it happens
  std::optional<Heading> counted;    // by the sensor as the rear clears it; none if the train backs off
  std::optional<SegmentId> segment;  // that the front enters, or the rear leaves
  std::uint32_t to = 0;              // the next place
};

struct Position {
  std::vector<SegmentId> segments;  // from rear to front
  std::vector<Spot> under;
  GateIndex ahead;   // the first gate that the front has yet to pass
  GateIndex behind;  // the gates before this one are clear of the rear
  Stride next;

  // Of a train that has come to a stand here. None if the whole place lies within kPassingMargin of where the
  // rear has cleared a box: the model may have given that box up by then, and a real computer has not.
  std::optional<Whereabouts> whereabouts;
};

std::vector<Position> lay_course(const Scenario& scenario, const Journey& journey, Metres length);

// From the track itself, whatever way the planner asks for.
Spot spot_of(const Scenario& scenario, const Journey& journey, GateIndex gate);

// The segment that a train enters by a gate.
std::optional<SegmentId> beyond(const Scenario& scenario, const Journey& journey, GateIndex gate);

}  // namespace railmesh::verify
