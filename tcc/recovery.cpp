#include "tcc/recovery.hpp"

#include <cmath>

namespace railmesh::tcc {
namespace {

constexpr Metres kWhereaboutsError = 1;
using Presence = Whereabouts::Presence;

CallIndex call_in_plan(const Journey& journey, std::uint32_t calls) {
  if (!journey.lap) return CallIndex(calls);
  const CallIndex first = journey.legs[journey.lap->to].first_call;
  const std::size_t in_a_lap = journey.legs[journey.lap->from].first_call - first;
  return calls < first ? CallIndex(calls) : first + (calls - first) % in_a_lap;
}

std::optional<Metres> head_on(const Config& config, const Leg& leg, const Whereabouts& where) {
  const Journey& journey = *config.journey;
  if (where.place == Presence::not_entered)
    return journey.enters && where.calls == 0 ? std::optional(0.0) : std::nullopt;
  if (where.place == Presence::left) {
    if (!journey.leaves) return std::nullopt;
    return journey.gates.back().locked_to + config.type->length + 2 * kPassingMargin;
  }
  for (StepIndex i = leg.first_step; i < leg.steps_end; ++i) {
    const Step& step = journey.steps[i];
    if (step.segment != where.segment || step.heading != where.heading) continue;
    const Metres head = step.start + (*config.scenario)[step.segment].along(step.heading, where.head);
    const bool through_portal = journey.leaves && i + 1 == journey.steps.size();
    if (head >= step.start - kWhereaboutsError && (head <= step.end + kWhereaboutsError || through_portal))
      return head;
  }
  return std::nullopt;
}

Progress progress_at(const Config& config, LegIndex leg_index, Metres head, bool has_moved) {
  const Journey& journey = *config.journey;
  const Leg& leg = journey.legs[leg_index];
  const auto gates_up_to = [&](Metres place, Metres Gate::* which) {
    GateIndex gate = leg.first_gate;
    while (gate < leg.gates_end && journey.gates[gate].*which <= place) ++gate;
    return gate;
  };
  const GateIndex reached =
      has_moved ? gates_up_to(head + kWhereaboutsError, &Gate::locked_from) : journey.first_gate_ahead();
  Progress progress{.leg = leg_index,
                    .stages = std::max(leg.first_stage, StageIndex{1}),
                    .approaches = leg.first_approach,
                    .cleared = gates_up_to(head - config.type->length - kWhereaboutsError, &Gate::locked_to)};
  while (progress.stages < journey.stages.size() && journey.stages[progress.stages].first_gate < reached)
    ++progress.stages;
  while (progress.approaches < journey.approaches.size() &&
         journey.approaches[progress.approaches].gate < reached) {
    ++progress.approaches;
  }
  progress.claims = journey.stages[progress.stages - 1].claims_end;
  return progress;
}

// A train that is still at its last stop may only just have arrived.
Seconds dwell_at(const Config& config, const Leg& leg, CallIndex next_call, Metres head) {
  if (next_call == 0) return 0;
  const Call& last = config.journey->calls[next_call - 1];
  const Metres furthest = next_call == leg.first_call ? leg.head.high : last.curve.danger;
  return head <= furthest + kWhereaboutsError ? (*config.scenario)[config.id].stops[last.stop].dwell : 0;
}

// For a lock that is on record and no longer needed: the nearest such lock of the journey is either just
// behind the train or just ahead. If this is wrong, the box's sensor disagrees and the operator is called.
std::optional<Heading> word_on(const Journey& journey, const Progress& progress, Metres head, BoxId box,
                               const Record& record) {
  if (record.disputed()) return record.wants.passed;
  const Claim* nearest = nullptr;
  const auto distance = [&](const Claim& claim) { return std::abs(journey.gates[claim.gate].at - head); };
  for (const auto list : journey.all_claims()) {
    for (const Claim& claim : list) {
      if (claim.box != box || claim.claims.lock != record.held.lock) continue;
      if (nearest == nullptr || distance(claim) < distance(*nearest)) nearest = &claim;
    }
  }
  return nearest != nullptr && nearest->release < progress.cleared ? nearest->passed : std::nullopt;
}

}  // namespace

std::variant<Durable, std::string_view> recover(const Config& config, const CommissionTrain& command,
                                                Metres odometer) {
  const Journey& journey = *config.journey;
  const Whereabouts& where = command.whereabouts;
  const CallIndex call =
      where.place == Presence::left ? journey.calls.end_id() : call_in_plan(journey, where.calls);
  if (call > journey.calls.size()) return "the train has not that many stops";
  const auto leg = std::prev(std::ranges::upper_bound(journey.legs, call, {}, &Leg::first_call));
  const std::optional<Metres> head = head_on(config, *leg, where);
  if (!head || !std::isfinite(*head))
    return "the train's route does not lead there, with that heading, after that many stops";

  const bool has_moved =
      journey.enters ? where.place != Presence::not_entered : std::abs(*head - journey.start()) > 1e-3;
  const Progress progress = progress_at(config, journey.legs.id_of(*leg), *head, has_moved);
  const Metres error = has_moved ? kWhereaboutsError : 0;
  Durable durable{
      .core = {{.commissioned = true, .latest = {command.epoch, 0}, .life = command.life}, progress},
      .anchor = {{*head - error, *head + error}, odometer},
      .next_call = call,
      .calls = where.calls,
      .held = true,  // meets SAFE-18: it may have been held before
      .dwell_left = dwell_at(config, *leg, call, *head)};

  for (const BoxId box : journey.boxes()) {
    const auto told = std::ranges::find(command.records, box, &BoxRecord::box);
    if (told == command.records.end()) return "a box on the train's route has not been heard";
    const Claims needed = wanted_at(config, progress, box);
    const Record record = told->record.value_or(Record{.held = needed});
    if (record.withdrawn) return "the train has been withdrawn";
    if (!covers(record.held, needed)) return "the boxes do not have the train on record at that place";
    if (record.idle()) continue;
    Link& link = durable.core.ledger.links.emplace_back(Link{.box = box, .wants = {needed}, .held = needed});
    link.limits_unknown = needed.reserved != Claims{}.reserved;
    link.releasing = !covers(needed, record.held) || !covers(needed, record.wants.claims);
    if (record.held.lock && !needed.lock) link.wants.passed = word_on(journey, progress, *head, box, record);
  }
  return durable;
}

bool fits(const Config& config, const Durable& durable) {
  const Journey& journey = *config.journey;
  const Progress& progress = durable.core.progress;
  if (!durable.core.ledger.commissioned) return durable.core.ledger.links.empty() && progress == Progress{};
  if (progress.leg >= journey.legs.size() || progress.stages == 0 ||
      progress.stages + (progress.asking ? 1 : 0) > journey.stages.size()) {
    return false;
  }
  const Leg& leg = journey.legs[progress.leg];
  const ClaimIndex held = journey.stages[progress.stages - 1].claims_end;
  const ClaimIndex asked = progress.asking ? journey.stages[progress.stages].claims_end - 1 : held;
  const auto& links = durable.core.ledger.links;
  const auto on_the_line = [&](const Link& link) { return config.scenario->network.boxes.has(link.box); };
  return progress.claims >= held && progress.claims <= asked &&
         progress.approaches <= journey.approaches.size() && progress.cleared >= leg.first_gate &&
         progress.cleared <= leg.gates_end && durable.next_call <= journey.calls.size() &&
         std::ranges::all_of(links, on_the_line) && std::ranges::is_sorted(links, {}, &Link::box);
}

}  // namespace railmesh::tcc
