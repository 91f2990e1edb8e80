#pragma once

// What really happened on the line, as a trace records it.

#include <optional>
#include <variant>
#include <vector>

#include "domain/fault.hpp"
#include "domain/field.hpp"
#include "domain/finding.hpp"

namespace railmesh {

struct TrainMoved {
  TrainId train{};
  std::vector<SegmentId> segments;  // rear to front; empty once it has left
  Metres head = 0;                  // from the A end of the front segment
  Heading heading = Heading::ab;
  Speed speed = 0;
};

struct PointMoved {
  BoxId box{};
  std::optional<Way> lies;  // none while it moves
};

struct RoadChanged {
  BoxId box{};
  RoadState state = RoadState::open;
};

struct DirectionChanged {
  SegmentId segment{};
  Direction direction = Direction::both;
};

struct Called {
  TrainId train{};
  std::uint32_t stop = 0;  // in the train's list
  bool departs = false;    // else it arrives
};

struct FaultChanged {
  FaultKind kind = FaultKind::crash;
  NodeId target;
  bool active = false;
};

struct Violation {
  Finding finding;
};

struct AlarmRaised {
  Finding finding;
};

using Event = std::variant<TrainMoved, PointMoved, RoadChanged, DirectionChanged, Called, FaultChanged,
                           Violation, AlarmRaised>;

}  // namespace railmesh
