#include "planner/hops.hpp"

#include <fmt/core.h>

#include <map>

#include "planner/gates.hpp"
#include "planner/route.hpp"

namespace railmesh::planner {
namespace {

// Where a stage ends.
struct Cut {
  LegIndex leg{};
  StepIndex step{};
  StepIndex rear_step{};  // the first that the train may be standing on there
  Curve limit;
  bool ends_hop = false;
};

// One unbroken holding of a segment, from the hop that asks for it to the train's last step on it.
struct Visit {
  SegmentId segment{};
  Direction use = Direction::none;
  StepIndex last_step{};
  bool renews = false;  // the train still holds the segment from before, so it waits for nobody
  bool counted = true;  // in a planned order; standing there from the start is not
  bool renewed = false;
};

class HopCutter {
 public:
  HopCutter(Draft& draft, const Berths& berths) : draft_(draft), journey_(draft.journey), berths_(berths) {}

  void cut() {
    find_cuts();
    find_visits();
    for (GateIndex gate{}; gate < journey_.gates.size(); ++gate) {
      const Gate& each = journey_.gates[gate];
      if (!each.approach && !(gate == 0 && journey_.enters)) exits_[each.step] = gate;
    }
    for (StageIndex stage{}; stage < cuts_.size(); ++stage) add_stage(stage);
    require(journey_.hops.size() == visits_end_.size(), "every hop has asked for its segments");
    place_calls();
    if (journey_.lap) close_lap(*journey_.lap);
  }

 private:
  [[nodiscard]] Cut cut_at(LegIndex leg_index, StepIndex step, const Curve& limit) const {
    const Leg& leg = journey_.legs[leg_index];
    const Metres rear = lowest_rear(draft_, leg, limit.aim);
    Cut cut{leg_index, step, step, limit};
    while (cut.rear_step > leg.first_step && journey_.steps[cut.rear_step].clear_from >= rear)
      --cut.rear_step;

    // A waiting train must be wholly in berths, with its overlap, and neither hold a point nor foul one.
    cut.ends_hop =
        rear > journey_.steps[cut.rear_step].clear_from && limit.danger < journey_.steps[step].clear_to;
    for (StepIndex i = cut.rear_step; i <= step; ++i) {
      const Step& under = journey_.steps[i];
      const Shape exit = draft_.scenario[draft_.scenario[under.segment].exit(under.heading)].shape();
      cut.ends_hop &= berths_[under.segment] != 0 && (i == step || exit == Shape::joint);
    }
    return cut;
  }

  void find_cuts() {
    cuts_.push_back({.limit = draft_.stop_at(journey_.steps.front(), journey_.start()), .ends_hop = true});
    if (draft_.train().stops.empty()) return;
    for (LegIndex leg_index{}; leg_index < journey_.legs.size(); ++leg_index) {
      const Leg& leg = journey_.legs[leg_index];
      for (StepIndex i = leg.first_step + steps_stood_on(journey_, leg); i + 1 < leg.steps_end; ++i) {
        const Step& step = journey_.steps[i];
        if (berths_[step.segment] == 0) continue;
        const Cut cut = cut_at(leg_index, i, draft_.stop_at(step, aim_in_segment(draft_, leg, step)));
        if (cut.ends_hop) cuts_.push_back(cut);
      }
      const bool last = leg_index + 1 == journey_.legs.size();
      if (last && journey_.leaves) {
        cuts_.push_back(
            {leg_index, leg.steps_end - 1, leg.steps_end, {.aim = kInfinity, .danger = kInfinity}});
      } else {
        cuts_.push_back(
            cut_at(leg_index, leg.steps_end - 1, journey_.calls[journey_.calls_end(leg_index) - 1].curve));
      }
    }
    cuts_.back().ends_hop = true;

    // A train that repeats with no berth to wait in can only wait where it reverses.
    const auto waits_in_lap = [&](const Cut& cut) {
      return cut.ends_hop && cut.leg >= journey_.lap->to && cut.leg < journey_.lap->from;
    };
    if (journey_.lap && std::ranges::none_of(cuts_, waits_in_lap)) {
      for (Cut& cut : cuts_) cut.ends_hop = true;
    }
  }

  // A hop keeps each segment until its last use, also if that follows a reversal.
  void find_visits() {
    std::map<SegmentId, std::size_t> latest;
    StepIndex step{};
    std::size_t hop_begins = 0;  // among the visits
    StepIndex rear_step{};
    for (StageIndex stage{}; stage < cuts_.size(); ++stage) {
      const Cut& cut = cuts_[stage];
      const Leg& leg = journey_.legs[cut.leg];
      const StepIndex mirrored_end =
          cut.leg == 0 ? StepIndex{} : leg.first_step + steps_stood_on(journey_, leg);
      for (; step <= cut.step && !(stage == 0 && journey_.enters); ++step) {
        const SegmentId segment = journey_.steps[step].segment;
        const auto earlier = latest.find(segment);
        if (earlier == latest.end() || (earlier->second < hop_begins && step >= mirrored_end)) {
          Visit visit{.segment = segment, .counted = stage > 0};
          if (earlier != latest.end() && visits_[earlier->second].last_step >= rear_step) {
            visits_[earlier->second].renewed = visit.renews = true;
            visit.counted = visits_[earlier->second].counted;
          }
          latest[segment] = visits_.size();
          visits_.push_back(visit);
        }
        Visit& visit = visits_[latest[segment]];
        visit.last_step = step;
        visit.use = visit.use | only(journey_.steps[step].heading);
      }
      if (!cut.ends_hop) continue;
      hop_begins = visits_.size();
      visits_end_.push_back(hop_begins);
      rear_step = cut.rear_step;
    }
  }

  void add_stage(StageIndex number) {
    const Cut& cut = cuts_[number];
    Leg& leg = journey_.legs[cut.leg];
    const bool new_leg = number > 0 && cuts_[number - 1].leg != cut.leg;
    const bool ends_leg = number > 0 && (number + 1 == cuts_.size() || cuts_[number + 1].leg != cut.leg);
    Stage stage{.first_claim = journey_.claims.end_id(),
                .first_gate = number == 0 ? GateIndex{} : journey_.stages.back().gates_end,
                .leg = cut.leg,
                .opens_hop = number > 0 && cuts_[number - 1].ends_hop,
                .limit = cut.limit};
    if (new_leg) leg.first_stage = number;
    while (stage.first_gate < leg.gates_end && journey_.gates[stage.first_gate].returns_over)
      ++stage.first_gate;
    stage.gates_end = number == 0 ? journey_.first_gate_ahead() : stage.first_gate;
    while (number > 0 && stage.gates_end < leg.gates_end &&
           (ends_leg || journey_.gates[stage.gates_end].stop.aim < cut.limit.aim - kRounding)) {
      ++stage.gates_end;
    }
    if (number == 0 || stage.opens_hop) add_reservations(number);
    add_locks(stage, new_leg ? leg.first_gate : stage.first_gate);
    stage.claims_end = journey_.claims.end_id();
    stage.oldest_claim = number == 0 ? ClaimIndex{} : journey_.stages.back().oldest_claim;
    while (stage.oldest_claim < stage.first_claim &&
           journey_.claims[stage.oldest_claim].release < stage.first_gate) {
      ++stage.oldest_claim;
    }
    require(stage.first_gate <= stage.gates_end, "a stage's gates are in order");
    journey_.stages.push_back(stage);
    hop_of_stage_.push_back(journey_.hops.end_id() - 1);
  }

  // Berths first, nearest first, so that no train holds the open line while it waits for a berth. Then
  // the shared segments in one order for all trains, so that no two wait for each other.
  void add_reservations(StageIndex stage) {
    const HopIndex number = journey_.hops.end_id();
    std::vector<Visit> visits(visits_.begin() + (number == 0 ? 0 : visits_end_[number - 1]),
                              visits_.begin() + visits_end_[number]);
    const auto shared =
        std::ranges::stable_partition(visits, [&](const Visit& one) { return berths_[one.segment] != 0; });
    std::ranges::sort(shared, {}, &Visit::segment);

    Hop& hop = journey_.hops.emplace_back();
    for (const Visit& visit : visits) {
      const Segment& segment = draft_.scenario[visit.segment];
      const auto exit = exits_.find(visit.last_step);
      for (const BoxId box : draft_.scenario.network.end_boxes(visit.segment)) {
        Claim& claim =
            journey_.claims.emplace_back(Claim{.box = box,
                                               .segment = visit.segment,
                                               .release = exit == exits_.end() ? kNever : exit->second,
                                               .renews = visit.renews,
                                               .ends_visit = visit.counted && !visit.renewed});
        claim.claims.reserved[*draft_.scenario[box].track_of(visit.segment)] = visit.use;
      }
      if (number > 0 && !visit.renews) hop.takes.push_back(visit.segment);
      hop.duration += segment.length / std::min(segment.speed, draft_.type().max_speed);
    }
    const Cut& end = *std::ranges::find_if(cuts_.begin() + index(stage), cuts_.end(), &Cut::ends_hop);
    for (StepIndex step = end.rear_step; step <= end.step && !(number == 0 && journey_.enters); ++step) {
      hop.keeps.push_back(journey_.steps[step].segment);
    }
  }

  // In one order for all trains, since flank locks make them compete for points.
  void add_locks(const Stage& stage, GateIndex first_held) {
    std::vector<Claim> locks;
    std::map<BoxId, Way> lies;
    for (GateIndex i = first_held; i < stage.gates_end; ++i) {
      const Gate& gate = journey_.gates[i];
      if (gate.approach) continue;
      std::vector<Claim> needs{lock_for(journey_, i)};
      for (const Flank& flank : draft_.scenario[gate.box].flanks) {
        if (flank.way != gate.passage.way) continue;
        needs.push_back(
            {.box = flank.point, .claims = {.flank = flank.lies}, .gate = i, .release = needs[0].release});
      }
      for (const Claim& need : needs) {
        if (lies.try_emplace(need.box, *need.claims.locked_way()).first->second != need.claims.locked_way()) {
          draft_.refuse(
              fmt::format("needs point {} lying both ways at once; correct the flank entries that name it",
                          draft_.scenario[need.box].name));
        }
        if (!gate.returns_over) locks.push_back(need);
      }
    }
    std::ranges::stable_sort(locks, {}, &Claim::box);
    journey_.claims.insert(journey_.claims.end(), locks.begin(), locks.end());
  }

  void place_calls() {
    StageIndex stage{1};
    for (CallIndex number{}; number < journey_.calls.size(); ++number) {
      Call& call = journey_.calls[number];
      while (cuts_[stage].step < call.step || cuts_[stage].limit.aim < call.curve.aim - kRounding) ++stage;
      call.stage = stage;
      require(call.step >= journey_.legs[cuts_[stage].leg].first_step && call.step <= cuts_[stage].step,
              "a call lies within its stage");
      if (hop_of_stage_[stage] + 1 < journey_.hops.size())
        journey_.hops[hop_of_stage_[stage] + 1].calls = number + 1;
    }
    for (HopIndex hop{1}; hop < journey_.hops.size(); ++hop) {
      journey_.hops[hop].calls = std::max(journey_.hops[hop].calls, journey_.hops[hop - 1].calls);
    }
  }

  void close_lap(Lap& lap) {
    lap.first_hop = hop_of_stage_[journey_.legs[lap.to].first_stage];
    lap.hops_end = hop_of_stage_[journey_.legs[lap.from].first_stage];
    journey_.hops.resize(lap.hops_end);
  }

  Draft& draft_;
  Journey& journey_;
  const Berths& berths_;
  Table<StageIndex, Cut> cuts_;
  std::vector<Visit> visits_;
  Table<HopIndex, std::size_t> visits_end_;
  std::map<StepIndex, GateIndex> exits_;  // the gate by which each step is left
  Table<StageIndex, HopIndex> hop_of_stage_;
};

}  // namespace

void add_hops(Draft& draft, const Berths& berths) {
  HopCutter(draft, berths).cut();
}

}  // namespace railmesh::planner
