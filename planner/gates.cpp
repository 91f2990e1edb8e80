#include "planner/gates.hpp"

#include <fmt/core.h>

namespace railmesh::planner {
namespace {

// Meets SAFE-20: the lock covers the whole stretch in which the train would foul a point.
Gate gate_at(const Draft& draft, StepIndex step_index, BoxId box, Metres at, Metres earliest,
             std::optional<SegmentId> from, std::optional<SegmentId> onto) {
  const Step& step = draft.journey.steps[step_index];
  const Way way = from && onto ? draft.scenario[box].way_between(*from, *onto) : Way{};
  const Metres locked_from = std::min(at, std::max(step.clear_to, earliest));
  const bool changes_segment = from && onto && from != onto;
  const Metres locked_to =
      std::max(at, draft.journey.steps[step_index + (changes_segment ? 1 : 0)].clear_from);
  Gate gate{.box = box,
            .passage = {way, step.heading},
            .at = at,
            .step = step_index,
            .stop = draft.stop_at(step, locked_from - draft.stand_off_in(step)),
            .locked_from = locked_from,
            .locked_to = locked_to,
            .from = from,
            .onto = onto};
  for (const Flank& flank : draft.scenario[box].flanks) {
    if (flank.way == way) gate.flanks.push_back(flank.point);
  }
  return gate;
}

// Every box along a leg, wherever the train begins and ends on it.
std::vector<Gate> boxes_along(const Draft& draft, const Leg& leg) {
  const Journey& journey = draft.journey;
  std::vector<Gate> gates;

  // A clearance may end early on this route, at a box that it does not go on over. So the locks are needed in
  // order.
  const auto add = [&](StepIndex step, BoxId box, Metres at, std::optional<SegmentId> from,
                       std::optional<SegmentId> onto) {
    const Metres earliest = gates.empty() ? journey.steps[leg.first_step].start : gates.back().locked_from;
    gates.push_back(gate_at(draft, step, box, at, earliest, from, onto));
  };
  for (StepIndex i = leg.first_step; i < leg.steps_end; ++i) {
    const Step& step = journey.steps[i];
    const Segment& segment = draft.scenario[step.segment];
    if (i == 0 && journey.enters) add(i, segment.entry(step.heading), 0, {}, step.segment);
    std::vector<Road> roads = segment.roads;
    if (step.heading == Heading::ba) std::ranges::reverse(roads);
    for (const Road& road : roads) {
      add(i, road.box, step.start + segment.along(step.heading, road.at), step.segment, step.segment);
    }
    const BoxId exit = segment.exit(step.heading);
    if (i + 1 < leg.steps_end) {
      add(i, exit, step.end, step.segment, journey.steps[i + 1].segment);
    } else if (i + 1 == journey.steps.size() && journey.leaves) {
      add(i, exit, step.end, step.segment, {});
    }
  }
  for (std::size_t i = gates.size(); i-- > 1;)
    gates[i - 1].locked_to = std::min(gates[i - 1].locked_to, gates[i].locked_to);
  return gates;
}

// The gate of the leg before that the train may still be on, at this gate's box.
std::optional<GateIndex> stood_on(const Journey& journey, LegIndex leg, const Gate& gate) {
  if (gate.locked_from > journey.legs[leg].head.high + kPassingMargin + kRounding) return std::nullopt;
  const Leg& before = journey.legs[leg - 1];
  for (GateIndex i = before.gates_end; i-- > before.first_gate;) {
    if (journey.gates[i].box == gate.box && journey.gates[i].passage.way == gate.passage.way) return i;
  }
  return std::nullopt;
}

void add_leg_gates(Draft& draft, LegIndex leg_index) {
  Journey& journey = draft.journey;
  Leg& leg = journey.legs[leg_index];
  const bool last = leg_index + 1 == journey.legs.size();
  const CallIndex calls_end = journey.calls_end(leg_index);
  Metres aim = calls_end > leg.first_call ? journey.calls[calls_end - 1].curve.aim : leg.head.high;
  if (last && journey.leaves) aim = kInfinity;
  const bool moves = aim > leg.head.high || leg_index > 0;

  leg.first_gate = journey.gates.end_id();
  for (Gate& gate : boxes_along(draft, leg)) {
    const bool beside_start = gate.locked_from < leg.head.high + kLastGap;
    if (leg_index > 0) gate.returns_over = stood_on(journey, leg_index, gate);
    if (leg_index == 0 && gate.at < leg.head.high - draft.type().length) continue;
    if (leg_index > 0 && gate.at < leg.head.low - draft.type().length && !gate.returns_over) continue;
    if (!gate.returns_over && !beside_start && (!moves || gate.stop.aim >= aim - kRounding)) break;
    journey.gates.push_back(std::move(gate));
  }
  leg.gates_end = journey.gates.end_id();
}

// A train has one lock at a box. It must be off one track of a crossing before it needs another.
void refuse_if_still_on_it(const Draft& draft, const Leg& leg, GateIndex number) {
  const Gate& gate = draft.journey.gates[number];
  for (const Gate& earlier : draft.journey.gates.slice(leg.first_gate, number)) {
    if (earlier.box != gate.box || lowest_rear(draft, leg, gate.stop.aim) > earlier.locked_to) continue;
    draft.refuse(fmt::format("would be on two tracks of crossing {} at once; make two crossings of it",
                             draft.scenario[gate.box].name));
  }
}

void add_approaches(Draft& draft, Leg& leg) {
  Journey& journey = draft.journey;
  leg.first_approach = journey.approaches.end_id();
  for (GateIndex i = leg.first_gate; i < leg.gates_end; ++i) {
    Gate& gate = journey.gates[i];
    if (draft.scenario[gate.box].shape() != Shape::across) continue;
    if (gate.returns_over) {
      gate.approach = journey.gates[*gate.returns_over].approach;
      continue;
    }
    if (draft.scenario[gate.box].ways() > 1 &&
        contains(journey.approaches.slice(leg.first_approach, journey.approaches.end_id()) |
                     std::views::transform(&Claim::box),
                 gate.box)) {
      draft.refuse(fmt::format("meets crossing {} twice in a row; make two crossings of it",
                               draft.scenario[gate.box].name));
    }
    refuse_if_still_on_it(draft, leg, i);
    gate.approach = journey.approaches.end_id();
    journey.approaches.push_back(lock_for(journey, i));
    if (gate.step == 0 && !journey.enters && gate.at < leg.head.high + kLastGap)
      ++journey.standing_approaches;
  }
}

}  // namespace

void add_gates(Draft& draft) {
  for (LegIndex leg{}; leg < draft.journey.legs.size(); ++leg) add_leg_gates(draft, leg);
  for (Leg& leg : draft.journey.legs) add_approaches(draft, leg);
}

Claim lock_for(const Journey& journey, GateIndex gate) {
  const Gate& first = journey.gates[gate];
  Claim claim{.box = first.box,
              .claims = {.lock = first.passage},
              .gate = gate,
              .release = gate,
              .passed = first.passage.heading};

  // Each reversal on the box puts off the release, and turns a passage into none and back.
  const auto leg = std::ranges::upper_bound(journey.legs, gate, {}, &Leg::gates_end);
  for (auto next = leg + 1; next != journey.legs.end(); ++next) {
    GateIndex again = next->first_gate;
    while (again < next->gates_end && journey.gates[again].returns_over &&
           journey.gates[again].returns_over != claim.release)
      ++again;
    if (again == next->gates_end || !journey.gates[again].returns_over) break;
    claim.release = again;
    claim.passed = claim.passed ? std::nullopt : std::optional(first.passage.heading);
  }
  return claim;
}

}  // namespace railmesh::planner
