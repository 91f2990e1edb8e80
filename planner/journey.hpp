#pragma once

// One train's plan. The route is unfolded onto a single line, on which the train only ever moves
// forward: after a reversal the segments follow again, mirrored. Places are metres along that line, and
// each list is in the order of the journey, so that progress is a handful of counters.

#include <limits>
#include <optional>
#include <vector>

#include "domain/beacons.hpp"
#include "planner/braking.hpp"
#include "protocol/messages.hpp"

namespace railmesh {

using Count = std::uint32_t;  // a place in one of a journey's lists
inline constexpr Count kNever = std::numeric_limits<Count>::max();

// Where an end of the train may be.
struct Interval {
  Metres low = 0;
  Metres high = 0;
  bool operator==(const Interval&) const = default;
};

// One run over one segment.
struct Step {
  SegmentId segment{};
  Heading heading = Heading::ab;
  Metres start = 0;
  Metres end = 0;
  Acceleration pull = 0;  // the worst on the approach to any stop in it
  Curve entry;            // into its speed limit
};

// A box on the route, which the train passes only under a confirmed lock.
struct Gate {
  BoxId box{};
  Passage passage;
  Metres at = 0;
  Count step = 0;  // that it lies in or ends
  Curve stop;      // short of it
  std::vector<BoxId> flanks;

  // Where a train reverses on a box, the box is a gate twice, under one lock. This is the first of them.
  std::optional<Count> returns_over;

  // A level crossing is locked on the approach and not with its stage: this is its lock in `approaches`.
  std::optional<Count> approach;
};

// One thing to ask of one box.
struct Claim {
  BoxId box{};
  Claims claims;
  std::optional<SegmentId> segment;  // of a reservation
  Count gate = 0;                    // of a lock: the one that it is for
  Count release = kNever;            // given up when this gate is cleared
  std::optional<Heading> passed;     // the train's word then
  bool renews = false;               // a reservation that the train cannot have let go of since its last hop
  bool ends_visit = false;           // its release counts in a planned order
};

// A stretch that the train enters only when it holds all of its claims: a hop, or the part of a hop
// that follows a reversal. Stage 0 is where the train stands at the start.
struct Stage {
  Count first_claim = 0;
  Count claims_end = 0;
  Count first_gate = 0;  // the first one ahead of the train as it begins the stage
  Count gates_end = 0;
  Count oldest_claim = 0;  // every claim before this is released by the time that the stage is entered
  Count leg = 0;
  bool opens_hop = false;
  Curve limit;
};

struct Call {
  Count stop = 0;  // in the train's list
  Count step = 0;
  Count stage = 0;
  Curve curve;
  bool reverses = false;
};

// The journey between two reversals.
struct Leg {
  Count first_step = 0;
  Count steps_end = 0;
  Count first_gate = 0;
  Count gates_end = 0;
  Count first_approach = 0;
  Count first_stage = 0;
  Count first_call = 0;
  Interval head;  // as it begins: at its widest, and at its furthest on
};

// A hop as the deadlock proof sees it.
struct Hop {
  std::vector<SegmentId> takes;  // in the order of asking
  std::vector<SegmentId> keeps;  // under the train at its end
  Seconds duration = 0;          // roughly
  Count calls = 0;               // made before it begins
};

// A repeating train that would begin leg `from` begins the like leg `to` instead.
struct Lap {
  Count from = 0;
  Count to = 0;
  Count hops_end = 0;  // and this hop is hop `first_hop` again
  Count first_hop = 0;
};

struct Journey {
  std::vector<Step> steps;
  std::vector<Gate> gates;
  std::vector<Claim> claims;  // in the order of asking
  std::vector<Claim> approaches;
  std::vector<Stage> stages;
  std::vector<Call> calls;  // a portal is not one
  std::vector<Leg> legs;
  std::vector<Hop> hops;  // hop 0 takes nothing, and keeps where the train stands at the start
  std::optional<Lap> lap;
  Count standing_approaches = 0;  // crossings under the train at the start
  bool enters = false;            // by a portal, which is gate 0
  bool leaves = false;            // by a portal, which is the last gate

  [[nodiscard]] Metres start() const { return legs.front().head.high; }
  [[nodiscard]] std::span<const Step> steps_of(const Leg& leg) const {
    return std::span(steps).subspan(leg.first_step, leg.steps_end - leg.first_step);
  }

  // What the train holds at a box when the line is first set up.
  [[nodiscard]] Claims standing_at(BoxId box) const;

  // Every box that the train ever speaks to, in order of id.
  [[nodiscard]] std::vector<BoxId> boxes() const;
};

// What is in either. At most one of them has a lock, and likewise a flank lock.
Claims operator|(Claims left, const Claims& right);

}  // namespace railmesh
