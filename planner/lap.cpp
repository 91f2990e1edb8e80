#include "planner/lap.hpp"

#include <cmath>

#include "planner/standing.hpp"

namespace railmesh::planner {
namespace {

// All that a train holds as it begins a leg and all that it does on it, counted from the leg's start.
struct Outline {
  Outline(const Journey& journey, LegIndex number)
      : leg(journey.legs[number]), origin(journey.steps[leg.first_step].start) {
    const Leg& next = journey.legs[number + 1];
    add(leg.head.low - origin, leg.head.high - origin);
    for (const Step& step : journey.steps_of(leg)) add(index(step.segment), index(step.heading));
    for (GateIndex i = leg.first_gate; i < leg.gates_end; ++i)
      add(index(journey.gates[i].box), journey.gates[i].returns_over.has_value());
    for (CallIndex i = leg.first_call; i < next.first_call; ++i)
      add(journey.calls[i].stop, journey.calls[i].curve.aim - origin);
    for (StageIndex i = leg.first_stage; i < next.first_stage; ++i) {
      const Stage& stage = journey.stages[i];
      add(stage.opens_hop, stage.claims_end - stage.first_claim, stage.limit.aim - origin);
    }
    add_live(journey.claims.slice({}, journey.stages[next.first_stage].first_claim));
    add_live(journey.approaches.slice({}, next.first_approach));
  }

  void add(auto... numbers) { (figures.push_back(static_cast<double>(numbers)), ...); }

  void add_live(std::span<const Claim> list) {
    for (const Claim& claim : list) {
      if (claim.release < leg.first_gate) continue;
      claims.push_back(claim.claims);
      add(index(claim.box), claim.release - leg.first_gate, claim.passed.has_value(), claim.renews);
    }
  }

  [[nodiscard]] bool like(const Outline& other) const {
    const auto close = [](double left, double right) { return std::abs(left - right) < kRounding; };
    return claims == other.claims && std::ranges::equal(figures, other.figures, close);
  }

  const Leg& leg;
  Metres origin;
  std::vector<double> figures;
  std::vector<Claims> claims;
};

}  // namespace

void tighten_lap(Journey& journey) {
  auto& lap = journey.lap;
  while (lap && lap->to > 1 && Outline(journey, lap->to - 1).like(Outline(journey, lap->from - 1))) {
    --lap->to;
    --lap->from;
  }
}

}  // namespace railmesh::planner
