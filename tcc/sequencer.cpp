#include "tcc/sequencer.hpp"

namespace railmesh::tcc {
namespace {

// Calls `use` with every claim that the train has asked for, unless it is released and long behind.
template <typename Use>
void for_recent_claims(const Journey& journey, const Progress& progress, Use use) {
  StageIndex stage = progress.stages - 1;
  while (stage > 0 && journey.stages[stage].first_gate >= progress.cleared) --stage;
  for (ClaimIndex i = journey.stages[stage].oldest_claim; i < progress.claims + (progress.pending ? 1 : 0);
       ++i) {
    use(journey.claims[i]);
  }
  const ApproachIndex oldest = journey.legs[progress.leg].first_approach;
  for (ApproachIndex i = progress.approaches; i-- > 0;) {
    if (i >= oldest && index(journey.approaches[i].release) + 1 < progress.cleared) break;
    use(journey.approaches[i]);
  }
}

PerTrack<std::uint16_t> visits_at(const Config& config, const Progress& progress, BoxId box) {
  PerTrack<std::uint16_t> visits{};
  const Box& place = (*config.scenario)[box];
  for (Track track{}; track < place.tracks(); ++track) {
    const SegmentId segment = place.segment_of(track);
    if (!contains(config.plan->orders[segment], config.id)) continue;
    visits[track] = std::ranges::count_if(config.journey->claims, [&](const Claim& claim) {
      return claim.box == box && claim.segment == segment && claim.ends_visit &&
             claim.release < progress.cleared;
    });
  }
  return visits;
}

// Does one event's work on the state.
class Sequencer {
 public:
  Sequencer(const Config& config, State& state)
      : config_(config),
        journey_(*config.journey),
        network_(config.scenario->network),
        state_(state),
        progress_(state.progress) {}

  Changes take(const Event& event) {
    const Progress before = progress_;
    std::visit([this](const auto& one) { on(one); }, event);
    ask_on();
    require(progress_.stages > 0 && progress_.claims >= journey_.stages[progress_.stages - 1].claims_end,
            "a train has been granted the claims of the stages that it holds");
    require(progress_.cleared <= journey_.legs[progress_.leg].gates_end,
            "a train clears only the gates of its leg");
    changes_.save |= progress_ != before;
    return std::move(changes_);
  }

 private:
  void on(const Reply& reply) {
    if (reply.train == config_.id) hear(state_, reply, changes_);
  }

  void on(Advance /*unused*/) { progress_.asking |= can_advance(config_, state_); }

  void on(Approach /*unused*/) {
    if (!next_crossing(config_, state_)) return;
    const Claim& claim = journey_.approaches[progress_.approaches];
    if (!may_ask(claim)) return;
    ++progress_.approaches;
    restate_if_changed(claim.box);
  }

  void on(Cleared /*unused*/) {
    if (progress_.cleared >= journey_.stages[progress_.stages - 1].gates_end &&
        !returns_over_gate(progress_.cleared)) {
      return;
    }
    clear_next_gate();
  }

  void on(Reversed /*unused*/) {
    if (!can_reverse(config_, state_)) return;
    ++progress_.leg;
    while (progress_.cleared < journey_.legs[progress_.leg].first_gate) clear_next_gate();
    if (journey_.lap && progress_.leg == journey_.lap->from) {
      const Leg& leg = journey_.legs[journey_.lap->to];
      progress_ = {.leg = journey_.lap->to,
                   .stages = leg.first_stage,
                   .claims = journey_.stages[leg.first_stage].first_claim,
                   .approaches = leg.first_approach,
                   .cleared = leg.first_gate};
    }
  }

  void on(GiveUpHops order) {
    unreached_ = order.gate;
    while (true) {
      const StageIndex newest = progress_.asking ? progress_.stages : progress_.stages - 1;
      const Stage& stage = journey_.stages[newest];
      if (!stage.opens_hop || stage.leg != progress_.leg || stage.first_gate < order.gate) return;
      on(GiveUpCrossings{stage.first_gate});
      progress_.stages = newest;
      progress_.claims = stage.first_claim;
      progress_.asking = progress_.pending = false;
      for (ClaimIndex i = stage.first_claim; i < stage.claims_end; ++i)
        restate_if_changed(journey_.claims[i].box);
    }
  }

  void on(GiveUpCrossings order) {
    unreached_ = std::min(unreached_, order.gate);
    while (progress_.approaches > 0 && journey_.approaches[progress_.approaches - 1].gate >= order.gate) {
      restate_if_changed(journey_.approaches[--progress_.approaches].box);
    }
  }

  void on(Restate order) {
    if (network_.boxes.has(order.box)) restate(order.box, wanted_at(config_, progress_, order.box));
  }

  [[nodiscard]] bool returns_over_gate(GateIndex gate) const {
    return gate < journey_.legs[progress_.leg].gates_end && journey_.gates[gate].returns_over;
  }

  void clear_next_gate() {
    const GateIndex gate = progress_.cleared++;
    for_recent_claims(journey_, progress_, [&](const Claim& claim) {
      if (claim.release != gate) return;
      restate_if_changed(claim.box);
      if (claim.claims.lock) state_.ledger.links[*find_link(state_, claim.box)].wants.passed = claim.passed;
    });
  }

  // One claim at a time, in the planner's order. That order is what keeps trains from deadlocking.
  void ask_on() {
    while (progress_.asking) {
      if (progress_.claims == journey_.stages[progress_.stages].claims_end) {
        progress_.asking = false;
        ++progress_.stages;
        return;
      }
      const Claim& claim = journey_.claims[progress_.claims];
      if (!progress_.pending) {
        if (!may_ask(claim)) return;
        progress_.pending = true;
        restate_if_changed(claim.box);
      }
      if (!covers(held_at(state_, claim.box), claim.claims)) return;
      progress_.pending = false;
      ++progress_.claims;
    }
  }

  // A hop that reverses may come back over a segment of the hop before. It must queue for it afresh.
  [[nodiscard]] bool may_ask(const Claim& claim) const {
    const bool still_held =
        claim.segment && !claim.renews &&
        wanted_of(state_, claim.box).reserved[*network_[claim.box].track_of(*claim.segment)] !=
            Direction::none;
    return !still_held && tcc::may_ask(state_, claim.box, claim.claims);
  }

  // From the worst rear end to the first gate that the train cannot get to. This follows from the route and
  // from what the supervision has said, and not from the planner's claims.
  [[nodiscard]] Reach reach() const {
    const Leg& leg = journey_.legs[progress_.leg];
    const GateIndex first = std::max(progress_.cleared, leg.first_gate);
    GateIndex end = std::max(first, std::min(unreached_, journey_.stages[progress_.stages - 1].gates_end));
    while (returns_over_gate(end)) ++end;
    Reach reach;
    for (const Gate& gate : journey_.gates.slice(first, end)) reach.entries.push_back(entry_at(gate));
    const bool outside = (journey_.enters && end == 0) || (journey_.leaves && first == journey_.gates.size());
    if (outside) return reach;
    for (const Step& step :
         journey_.steps.slice(journey_.step_before(leg, first), journey_.step_before(leg, end) + 1)) {
      reach.segments.push_back(step.segment);
    }
    return reach;
  }

  void restate_if_changed(BoxId box) {
    const Claims wanted = wanted_at(config_, progress_, box);
    if (wanted != wanted_of(state_, box)) restate(box, wanted);
  }

  void restate(BoxId box, const Claims& wanted) {
    Link& link = tcc::restate(network_, state_, box, wanted, reach(), changes_);
    link.wants.visits = visits_at(config_, progress_, box);
  }

  const Config& config_;
  const Journey& journey_;
  const Network& network_;
  State& state_;
  Progress& progress_;
  GateIndex unreached_ = kNever;  // the supervision has said that the train cannot get to this gate
  Changes changes_;
};

}  // namespace

Saved seed_core(const Config& config) {
  const Journey& journey = *config.journey;
  Saved seed{
      .ledger = {.commissioned = true},
      .progress = {.claims = journey.stages.front().claims_end, .approaches = journey.standing_approaches}};
  for_recent_claims(journey, seed.progress, [&](const Claim& claim) {
    const Claims standing = journey.standing_at(claim.box);
    seed.ledger.links.push_back({.box = claim.box, .wants = {standing}, .held = standing});
  });
  std::ranges::sort(seed.ledger.links, {}, &Link::box);
  require(std::ranges::adjacent_find(seed.ledger.links, {}, &Link::box) == seed.ledger.links.end(),
          "a train has one link to a box");
  return seed;
}

Changes step(const Config& config, State& state, const Event& event) {
  if (!state.ledger.commissioned) return {};
  return Sequencer(config, state).take(event);
}

Claims wanted_at(const Config& config, const Progress& progress, BoxId box) {
  Claims wanted;
  for_recent_claims(*config.journey, progress, [&](const Claim& claim) {
    if (claim.box == box && claim.release >= progress.cleared) wanted = wanted | claim.claims;
  });
  return wanted;
}

bool can_advance(const Config& config, const State& state) {
  const Progress& progress = state.progress;
  const auto& stages = config.journey->stages;
  return !progress.asking && progress.stages < stages.size() && stages[progress.stages].leg == progress.leg;
}

std::optional<GateIndex> next_crossing(const Config& config, const State& state) {
  const Progress& progress = state.progress;
  const Journey& journey = *config.journey;
  if (progress.approaches == journey.approaches.size()) return std::nullopt;
  const GateIndex gate = journey.approaches[progress.approaches].gate;
  if (gate >= journey.stages[progress.stages - 1].gates_end) return std::nullopt;
  return gate;
}

bool can_reverse(const Config& config, const State& state) {
  const Progress& progress = state.progress;
  if (progress.leg + 1 == config.journey->legs.size()) return false;
  const Leg& next = config.journey->legs[progress.leg + 1];
  return progress.stages == next.first_stage && progress.approaches == next.first_approach;
}

bool may_pass(const Config& config, const State& state, GateIndex gate, Seconds since) {
  const Journey& journey = *config.journey;
  if (gate >= journey.stages[state.progress.stages - 1].gates_end) return false;
  const Gate& next = journey.gates[gate];
  if (next.approach && *next.approach >= state.progress.approaches) return false;
  return may_enter(config.scenario->network, state, entry_at(next), since);
}

}  // namespace railmesh::tcc
