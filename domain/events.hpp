#pragma once

// What really happened on the line, as a trace records it.

#include <optional>
#include <variant>
#include <vector>

#include "domain/fault.hpp"
#include "domain/field.hpp"
#include "domain/finding.hpp"
#include "domain/instruction.hpp"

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

// How far an operator's command has got.
enum class Effect : std::uint8_t {
  given,     // it may take effect from now on
  accepted,  // of a limit: the boxes have it, but some trains have not
  in_force,
};
constexpr auto names(Effect /*unused*/) {
  return words("given", "accepted", "in_force");
}

struct Commanded {
  Verb verb = Verb::hold;
  Target target;
  Effect effect = Effect::given;
  std::optional<Speed> speed;   // of a limit
  std::vector<TrainId> except;  // those that held a segment as it was blocked, or have yet to hear a limit
};

// The plan puts these trains on the segment in this order, one entry a visit.
struct OrderPlanned {
  SegmentId segment{};
  std::vector<TrainId> trains;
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
                           Violation, AlarmRaised, Commanded, OrderPlanned>;

}  // namespace railmesh
