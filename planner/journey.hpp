#pragma once

// One train's plan. The route is unfolded onto a single line, on which the train only ever moves
// forward: after a reversal the segments follow again, mirrored. Places are metres along that line, and
// each list is in the order of the journey, so that progress is a handful of counters. docs/glossary.md
// draws one out.
//
// A pair such as `first_gate` and `gates_end` is a range: the first entry, and one past the last.

#include <limits>
#include <optional>
#include <vector>

#include "domain/beacons.hpp"
#include "planner/braking.hpp"
#include "protocol/messages.hpp"

namespace railmesh {

using StepIndex = Index<struct Step>;
using GateIndex = Index<struct Gate>;
using ClaimIndex = Index<struct Claim>;
using ApproachIndex = Index<struct ClaimOnApproach>;
using StageIndex = Index<struct Stage>;
using CallIndex = Index<struct Call>;
using LegIndex = Index<struct Leg>;
using HopIndex = Index<struct Hop>;

inline constexpr GateIndex kNever{std::numeric_limits<std::uint32_t>::max()};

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
  Metres start = 0;       // where the front enters the segment
  Metres end = 0;         // and where it leaves it
  Acceleration pull = 0;  // of gravity, at its worst on the approach to any stop in the step
  Curve entry;            // the braking into the segment's speed limit

  // A train between these fouls no point. Without clearances they are `start` and `end`.
  Metres clear_from = 0;
  Metres clear_to = 0;
};

// A box on the route, which the train passes only under a confirmed lock.
struct Gate {
  BoxId box{};
  Passage passage;            // the lock that it takes
  Metres at = 0;              // the place of the box
  StepIndex step;             // that it lies in or ends
  Curve stop;                 // the braking to a stand short of it
  std::vector<BoxId> flanks;  // points that must be locked too, to protect this one

  // The lock is needed from when the front reaches the one until the rear is past the other. They differ from
  // `at` where a train would foul a point.
  Metres locked_from = 0;
  Metres locked_to = 0;

  // The segments on either side. A level crossing has the same on both, and a portal only one.
  std::optional<SegmentId> from;
  std::optional<SegmentId> onto;

  // Where a train reverses on a box, the box is a gate twice, under one lock. The second names the first.
  std::optional<GateIndex> returns_over;

  // A level crossing is locked on the approach and not with its stage. This is its lock.
  std::optional<ApproachIndex> approach;
};

// One thing to ask of one box.
struct Claim {
  BoxId box{};
  Claims claims;                     // one reservation, one lock or one flank lock
  std::optional<SegmentId> segment;  // of a reservation
  GateIndex gate;                    // of a lock: the one that it is for
  GateIndex release = kNever;        // it is given up when this gate is cleared
  std::optional<Heading> passed;     // the train's word then: which way it went over the sensor, if it did
  bool renews = false;               // a reservation that the train cannot have let go of since its last hop
  bool ends_visit = false;           // its release counts in a planned order
};

// A stretch that the train enters only when it holds all of its claims: a hop, or the part of a hop
// that follows a reversal. Stage 0 is where the train stands at the start.
struct Stage {
  ClaimIndex first_claim;
  ClaimIndex claims_end;
  GateIndex first_gate;  // the first one ahead of the train as it begins the stage
  GateIndex gates_end;
  ClaimIndex oldest_claim;  // every claim before this is released by the time that the stage is entered
  LegIndex leg;             // that it lies in
  bool opens_hop = false;   // the train may wait before it, so it can be cancelled
  Curve limit;              // the braking to a stand at its end, while the next stage is not held
};

// One stop that the train makes.
struct Call {
  std::uint32_t stop = 0;  // in the train's list, which a repeating train goes through again and again
  StepIndex step;          // that the front stands in
  StageIndex stage;        // that must be held to get there
  Curve curve;             // the braking to a stand there
  bool reverses = false;   // the leg ends here
};

// The journey between two reversals. Its approaches, stages and calls end where the next leg's begin.
struct Leg {
  StepIndex first_step;
  StepIndex steps_end;
  GateIndex first_gate;
  GateIndex gates_end;
  ApproachIndex first_approach;
  StageIndex first_stage;
  CallIndex first_call;
  Interval head;  // the front as the leg begins: at its widest, and at its furthest on
};

// From one place where the train may wait to the next, as the deadlock proof sees it.
struct Hop {
  std::vector<SegmentId> takes;  // in the order of asking
  std::vector<SegmentId> keeps;  // under the train at its end
  Seconds duration = 0;          // roughly
  CallIndex calls;               // those before this one are made before it begins
};

// A repeating train that would begin leg `from` begins the like leg `to` instead.
struct Lap {
  LegIndex from;
  LegIndex to;
  HopIndex hops_end;  // and this hop is hop `first_hop` again
  HopIndex first_hop;
};

struct Journey {
  Table<StepIndex, Step> steps;            // the route
  Table<GateIndex, Gate> gates;            // the boxes on it
  Table<ClaimIndex, Claim> claims;         // what the stages ask for, in the order of asking
  Table<ApproachIndex, Claim> approaches;  // the locks of level crossings
  Table<StageIndex, Stage> stages;
  Table<CallIndex, Call> calls;  // a portal is not one
  Table<LegIndex, Leg> legs;
  Table<HopIndex, Hop> hops;          // hop 0 takes nothing, and keeps where the train stands at the start
  std::optional<Lap> lap;             // only if the train repeats
  ApproachIndex standing_approaches;  // those before this are under the train at the start
  bool enters = false;                // by a portal, which is gate 0
  bool leaves = false;                // by a portal, which is the last gate

  [[nodiscard]] Metres start() const { return legs.front().head.high; }
  [[nodiscard]] std::span<const Step> steps_of(const Leg& leg) const {
    return steps.slice(leg.first_step, leg.steps_end);
  }
  [[nodiscard]] CallIndex calls_end(LegIndex leg) const {
    return legs.has(leg + 1) ? legs[leg + 1].first_call : calls.end_id();
  }

  // The crossings under the train at the start are its first gates, so the first gate ahead of it is this.
  [[nodiscard]] GateIndex first_gate_ahead() const { return GateIndex(index(standing_approaches)); }

  // The step that a train is in while `gate` is the next one on this leg.
  [[nodiscard]] StepIndex step_before(const Leg& leg, GateIndex gate) const {
    return gate < leg.gates_end ? gates[gate].step : leg.steps_end - 1;
  }

  [[nodiscard]] std::array<std::span<const Claim>, 2> all_claims() const { return {claims, approaches}; }

  // What the train holds at a box when the line is first set up.
  [[nodiscard]] Claims standing_at(BoxId box) const;

  // Every box that the train ever speaks to, in order of id.
  [[nodiscard]] std::vector<BoxId> boxes() const;
};

}  // namespace railmesh
