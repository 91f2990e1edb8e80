#include "tcc/core.hpp"

namespace railmesh::tcc {
namespace {

// Calls `use` with every claim that the train has asked for, unless it is released and long behind.
template <typename Use>
void for_recent_claims(const Journey& journey, const Progress& progress, Use use) {
  Count stage = progress.stages - 1;
  while (stage > 0 && journey.stages[stage].first_gate >= progress.cleared) --stage;
  for (Count i = journey.stages[stage].oldest_claim; i < progress.claims + (progress.pending ? 1 : 0); ++i) {
    use(journey.claims[i]);
  }
  const Count oldest = journey.legs[progress.leg].first_approach;
  for (Count i = progress.approaches; i-- > 0;) {
    if (i >= oldest && journey.approaches[i].release + std::uint64_t{1} < progress.cleared) break;
    use(journey.approaches[i]);
  }
}

std::array<std::uint16_t, kMaxTracks> visits_at(const Config& config, const Progress& progress, BoxId box) {
  std::array<std::uint16_t, kMaxTracks> visits{};
  const Box& place = (*config.scenario)[box];
  for (Track track = 0; track < static_cast<Track>(place.tracks()); ++track) {
    const SegmentId segment = place.segment_of(track);
    if (!contains(config.plan->orders[segment], config.id)) continue;
    visits[track] = std::ranges::count_if(config.journey->claims, [&](const Claim& claim) {
      return claim.box == box && claim.segment == segment && claim.ends_visit &&
             claim.release < progress.cleared;
    });
  }
  return visits;
}

// One event's work on the state.
class Turn {
 public:
  Turn(const Config& config, State& state)
      : config_(config), journey_(*config.journey), state_(state), progress_(state.ledger.progress) {}

  Changes take(const Event& event) {
    const Progress before = progress_;
    std::visit([this](const auto& one) { on(one); }, event);
    ask_on();
    changes_.save |= progress_ != before;
    return std::move(changes_);
  }

 private:
  // Meets SAFE-12: a train believes only the newest reply to its current version.
  void on(const Reply& reply) {
    const auto place = find_link(state_, reply.box);
    if (!place || reply.train != config_.id) return;
    Link& link = state_.ledger.links[*place];
    Contact& contact = state_.contacts[*place];
    if (reply.version != link.version || reply.revision < contact.revision) return;

    const Link before = link;
    link.held = reply.held & link.wants.claims;
    link.limits = reply.limits;
    link.releasing &= !covers(link.wants.claims, reply.held);
    contact = {true,           reply.revision, link.held.locked_way() ? reply.confirmed : std::nullopt,
               reply.obstacle, reply.blocker,  reply.overdue};
    changes_.save |= link != before;
    if (link.wants.claims.empty() && !link.releasing) {
      state_.ledger.links.erase(state_.ledger.links.begin() + *place);
      state_.contacts.erase(state_.contacts.begin() + *place);
      changes_.save = true;
    }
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
    while (progress_.cleared < journey_.legs[progress_.leg].gates_end) clear_next_gate();
    ++progress_.leg;
    if (journey_.lap && progress_.leg == journey_.lap->from) {
      const Leg& leg = journey_.legs[journey_.lap->to];
      progress_ = {.leg = journey_.lap->to,
                   .stages = leg.first_stage,
                   .claims = journey_.stages[leg.first_stage].first_claim,
                   .approaches = leg.first_approach,
                   .cleared = leg.first_gate};
    }
  }

  // Meets SAFE-13: a cancel frees nothing that the train could still reach.
  void on(GiveUpHops order) {
    while (true) {
      const Count newest = progress_.asking ? progress_.stages : progress_.stages - 1;
      const Stage& stage = journey_.stages[newest];
      if (!stage.opens_hop || stage.leg != progress_.leg || stage.first_gate < order.gate) return;
      on(GiveUpCrossings{stage.first_gate});
      progress_.stages = newest;
      progress_.claims = stage.first_claim;
      progress_.asking = progress_.pending = false;
      for (Count i = stage.first_claim; i < stage.claims_end; ++i) restate_if_changed(journey_.claims[i].box);
    }
  }

  void on(GiveUpCrossings order) {
    while (progress_.approaches > 0 && journey_.approaches[progress_.approaches - 1].gate >= order.gate) {
      restate_if_changed(journey_.approaches[--progress_.approaches].box);
    }
  }

  void on(Restate order) {
    if (config_.scenario->network.boxes.has(order.box))
      restate(order.box, wanted_at(config_, progress_, order.box));
  }

  [[nodiscard]] bool returns_over_gate(Count gate) const {
    return gate < journey_.legs[progress_.leg].gates_end && journey_.gates[gate].returns_over;
  }

  void clear_next_gate() {
    const Count gate = progress_.cleared++;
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
      if (!covers(state_.ledger.links[*find_link(state_, claim.box)].held, claim.claims)) return;
      progress_.pending = false;
      ++progress_.claims;
    }
  }

  // Meets SAFE-14. If the box missed a release and heard only the next request, it would take the new
  // lock for the old one, and count the next passage against the wrong word.
  [[nodiscard]] bool may_ask(const Claim& claim) const {
    const auto place = find_link(state_, claim.box);
    if (!place) return true;
    const Link& link = state_.ledger.links[*place];
    const Claims& wanted = link.wants.claims;
    const bool other_way =
        wanted.locked_way() && claim.claims.locked_way() && wanted.locked_way() != claim.claims.locked_way();
    // A hop that reverses may come back over a segment of the hop before. It must queue for it afresh.
    const bool still_held =
        claim.segment && !claim.renews &&
        wanted.reserved[*(*config_.scenario)[claim.box].track_of(*claim.segment)] != Direction::none;
    return !link.releasing && !still_held && !other_way;
  }

  void restate_if_changed(BoxId box) {
    const Claims wanted = wanted_at(config_, progress_, box);
    const auto place = find_link(state_, box);
    if (wanted != (place ? state_.ledger.links[*place].wants.claims : Claims{})) restate(box, wanted);
  }

  // The belief goes before the want does, in the same write.
  void restate(BoxId box, const Claims& wanted) {
    auto& links = state_.ledger.links;
    const auto place = std::ranges::lower_bound(links, box, {}, &Link::box) - links.begin();
    if (!find_link(state_, box)) {
      links.insert(links.begin() + place, Link{.box = box});
      state_.contacts.insert(state_.contacts.begin() + place, Contact{});
    }
    Link& link = links[place];
    Contact& contact = state_.contacts[place];
    if (!link.releasing) link.wants.passed.reset();
    link.releasing |= !covers(wanted, link.wants.claims);
    link.held = link.held & wanted;
    link.wants.claims = wanted;
    link.wants.visits = visits_at(config_, progress_, box);
    ++state_.ledger.latest.sequence;
    link.version = state_.ledger.latest;
    contact = {.revision = contact.revision,
               .confirmed = link.held.locked_way() ? contact.confirmed : std::nullopt};
    changes_.save = true;
    if (!contains(changes_.send, box)) changes_.send.push_back(box);
  }

  const Config& config_;
  const Journey& journey_;
  State& state_;
  Progress& progress_;
  Changes changes_;
};

}  // namespace

Ledger seed_ledger(const Config& config) {
  const Journey& journey = *config.journey;
  Ledger ledger{
      .commissioned = true,
      .progress = {.claims = journey.stages.front().claims_end, .approaches = journey.standing_approaches}};
  for_recent_claims(journey, ledger.progress, [&](const Claim& claim) {
    const Claims standing = journey.standing_at(claim.box);
    ledger.links.push_back({.box = claim.box, .wants = {standing}, .held = standing});
  });
  std::ranges::sort(ledger.links, {}, &Link::box);
  return ledger;
}

// The clock starts afresh too, so no echo from an earlier life may count: hence new versions everywhere.
Changes start(const Config& /*config*/, State& state) {
  Ledger& ledger = state.ledger;
  ledger.latest = {ledger.latest.epoch + 1, 0};
  state.contacts.assign(ledger.links.size(), {});
  Changes changes{.save = true};
  for (Link& link : ledger.links) {
    link.version = ledger.latest;
    changes.send.push_back(link.box);
  }
  return changes;
}

Changes step(const Config& config, State& state, const Event& event) {
  if (!state.ledger.commissioned) return {};
  return Turn(config, state).take(event);
}

std::optional<std::size_t> find_link(const State& state, BoxId box) {
  const auto& links = state.ledger.links;
  const auto found = std::ranges::lower_bound(links, box, {}, &Link::box);
  if (found == links.end() || found->box != box) return std::nullopt;
  return found - links.begin();
}

Request request_on(const Config& config, const Link& link, Seconds now) {
  return {config.id, link.box, link.version, link.wants, now};
}

Claims wanted_at(const Config& config, const Progress& progress, BoxId box) {
  Claims wanted;
  for_recent_claims(*config.journey, progress, [&](const Claim& claim) {
    if (claim.box == box && claim.release >= progress.cleared) wanted = wanted | claim.claims;
  });
  return wanted;
}

bool can_advance(const Config& config, const State& state) {
  const Progress& progress = state.ledger.progress;
  const auto& stages = config.journey->stages;
  return !progress.asking && progress.stages < stages.size() && stages[progress.stages].leg == progress.leg;
}

std::optional<Count> next_crossing(const Config& config, const State& state) {
  const Progress& progress = state.ledger.progress;
  const Journey& journey = *config.journey;
  if (progress.approaches == journey.approaches.size()) return std::nullopt;
  const Count gate = journey.approaches[progress.approaches].gate;
  if (gate >= journey.stages[progress.stages - 1].gates_end) return std::nullopt;
  return gate;
}

bool can_reverse(const Config& config, const State& state) {
  const Progress& progress = state.ledger.progress;
  if (progress.leg + 1 == config.journey->legs.size()) return false;
  const Leg& next = config.journey->legs[progress.leg + 1];
  return progress.stages == next.first_stage && progress.approaches == next.first_approach;
}

std::optional<BoxId> unconfirmed(const Config& config, const State& state, Count gate, Seconds since) {
  const auto lacks = [&](BoxId box) {
    const auto place = find_link(state, box);
    return !place || state.contacts[*place].confirmed.value_or(-kInfinity) < since;
  };
  const Gate& next = config.journey->gates[gate];
  if (lacks(next.box) || (next.approach && *next.approach >= state.ledger.progress.approaches))
    return next.box;
  const auto flank = std::ranges::find_if(next.flanks, lacks);
  if (flank == next.flanks.end()) return std::nullopt;
  return *flank;
}

bool may_pass(const Config& config, const State& state, Count gate, Seconds since) {
  const Count held = config.journey->stages[state.ledger.progress.stages - 1].gates_end;
  return gate < held && !unconfirmed(config, state, gate, since);
}

}  // namespace railmesh::tcc
