#include "verify/protocol/judge.hpp"

#include <fmt/core.h>

namespace railmesh::verify {
namespace {

using Harm = Breach::Kind;

bool may_enter(const Line& line, const World& world, TrainId train, SegmentId segment) {
  return std::ranges::any_of(line.at(world, train).permitted, [&](GateIndex gate) {
    return beyond(line.scenario, line.trains[train].journey(), gate) == segment;
  });
}

class BoxJudge {
 public:
  BoxJudge(const Line& line, const World& world, TrainId train, std::optional<BoxId> only)
      : line_(line), scenario_(line.scenario), world_(world), train_(train), only_(only) {}

  std::optional<Breach> judge() {
    const TrainNode& node = line_.at(world_, train_);
    if (node.lifted) return std::nullopt;
    const Position& place = line_.place_of(world_, train_);
    for (const Spot& spot : place.under) judge_standing_on(spot);
    for (const GateIndex gate : node.permitted) judge_permission(gate);
    for (const SegmentId segment : place.segments) {
      judge_reservation(segment, scenario_[segment].a_box);
      judge_reservation(segment, scenario_[segment].b_box);
    }
    for (const Link& link : node.state.ledger.links) {
      if (keeps_records(link.box) && !covers(held_at(link.box), link.held))
        note(Harm::false_belief, link.box);
    }
    return breach_;
  }

 private:
  [[nodiscard]] bool matters(BoxId box) const { return !only_ || box == only_; }

  // A blank box has lost them, and grants nothing until it has them again.
  [[nodiscard]] bool keeps_records(BoxId box) const {
    return matters(box) && line_.at(world_, box).state.durable.commissioned;
  }
  [[nodiscard]] bool is_crossing(BoxId box) const { return scenario_[box].shape() == Shape::across; }
  [[nodiscard]] Claims held_at(BoxId box) const { return line_.at(world_, box).held_by(train_); }

  void note(Harm harm, BoxId box, std::optional<SegmentId> segment = std::nullopt) {
    if (!breach_) breach_ = {harm, train_, box, segment};
  }

  [[nodiscard]] bool endangers(const Spot& spot) const {
    if (!matters(spot.box)) return false;
    const Trackside& field = line_.at(world_, spot.box).field;
    if (is_crossing(spot.box)) return field.truth.road != RoadState::closed || !field.warned;
    return scenario_[spot.box].shape() == Shape::fork && field.truth.point != spot.way;
  }

  void judge_flanks(const Spot& spot) {
    for (const Flank& flank : scenario_[spot.box].flanks) {
      if (flank.way == spot.way && endangers({flank.point, flank.lies})) note(Harm::open_flank, flank.point);
    }
  }

  void judge_standing_on(const Spot& spot) {
    if (endangers(spot)) note(is_crossing(spot.box) ? Harm::open_crossing : Harm::derailment, spot.box);
    judge_flanks(spot);
    if (keeps_records(spot.box) && !held_at(spot.box).lock) note(Harm::unlocked, spot.box);
  }

  void judge_permission(GateIndex number) {
    const Journey& journey = line_.trains[train_].journey();
    const Gate& gate = journey.gates[number];
    if (!matters(gate.box) && scenario_[gate.box].flanks.empty()) return;
    const Spot spot = spot_of(scenario_, journey, number);
    if (endangers(spot))
      note(is_crossing(spot.box) ? Harm::permission_at_crossing : Harm::permission_at_point, spot.box);
    judge_flanks(spot);
    const auto segment = beyond(scenario_, journey, number);
    if (segment && !allows(scenario_[*segment].direction, gate.passage.heading)) {
      note(Harm::permission_against_direction, spot.box, segment);
    }
  }

  void judge_reservation(SegmentId segment, BoxId box) {
    if (!keeps_records(box) || !scenario_[box].has_controller()) return;
    const Track track = *scenario_[box].track_of(segment);
    if (held_at(box).reserved[track] == Direction::none) note(Harm::unreserved, box, segment);
  }

  const Line& line_;
  const Scenario& scenario_;
  const World& world_;
  TrainId train_;
  std::optional<BoxId> only_;
  std::optional<Breach> breach_;
};

// The rule, and a sentence with places for the train, the box, the segment and the other train.
std::pair<const char*, const char*> wording(Harm harm) {
  switch (harm) {
    case Harm::collision: return {"collision", "{0} and {3} are both on {2}"};
    case Harm::derailment: return {"derailment", "{0} is on point {1}, which moves or lies against it"};
    case Harm::open_crossing: return {"crossing", "{0} is on crossing {1}, which is not closed"};
    case Harm::open_flank: return {"flank", "{0} relies on point {1} to protect its flank, and it does not"};
    case Harm::false_belief:
      return {"consistency", "{0} believes that it holds more at {1} than {1} has on record"};
    case Harm::unreserved: return {"consistency", "{0} is on {2}, which {1} has not reserved for it"};
    case Harm::unlocked: return {"consistency", "{0} is on {1}, which is not locked for it"};
    case Harm::version_reused:
      return {"consistency", "{0} takes a version that is not above all that it has used"};
    case Harm::revision_reused:
      return {"consistency", "{1} takes a revision that is not above all that it has used"};
    case Harm::rival_permission:
      return {"interference", "{0} may enter {2}, which {3} is on or may enter too"};
    case Harm::permission_at_point:
      return {"interference", "{0} may pass point {1}, which moves or lies against it"};
    case Harm::permission_at_crossing:
      return {"crossing", "{0} may pass crossing {1}, which is not closed or has not given the full warning"};
    case Harm::permission_against_direction: return {"direction", "{0} may enter {2} against its direction"};
    case Harm::contradiction:
      return {"contradiction",
              "{1} confirms a lock in the very step that opens its road or throws its point"};
    case Harm::endless: return {"termination", "{1} goes on acting although nothing new happens"};
    case Harm::doubt: break;
  }
  fail("a doubt is settled before anything is reported");
}

}  // namespace

std::optional<Breach> judge_track(const Line& line, const World& world, TrainId train,
                                  std::optional<BoxId> kept_by) {
  const auto contested = [&](SegmentId segment, bool is_on) -> std::optional<Breach> {
    const Segment& track = line.scenario[segment];
    if (kept_by && track.a_box != kept_by && track.b_box != kept_by) return std::nullopt;
    const BoxId keeper = line.scenario[track.a_box].has_controller() ? track.a_box : track.b_box;
    for (const Line::Wire& wire : line.wires(keeper)) {
      const TrainId other = wire.train;
      if (other == train) continue;
      if (contains(line.place_of(world, other).segments, segment)) {
        return Breach{is_on ? Harm::collision : Harm::rival_permission, train, {}, segment, other};
      }
      if (may_enter(line, world, other, segment))
        return Breach{Harm::rival_permission, other, {}, segment, train};
    }
    return std::nullopt;
  };
  for (const SegmentId segment : line.place_of(world, train).segments) {
    if (const auto breach = contested(segment, true)) return breach;
  }
  for (const GateIndex gate : line.at(world, train).permitted) {
    const auto segment = beyond(line.scenario, line.trains[train].journey(), gate);
    if (const auto breach = segment ? contested(*segment, false) : std::nullopt) return breach;
  }
  return std::nullopt;
}

std::optional<Breach> judge_boxes(const Line& line, const World& world, TrainId train,
                                  std::optional<BoxId> only) {
  return BoxJudge(line, world, train, only).judge();
}

Finding describe(const Scenario& scenario, const Breach& breach) {
  const auto name = [&](const auto& id) { return id ? scenario[*id].name : "the line"; };
  const auto [rule, sentence] = wording(breach.kind);
  Finding finding{rule, fmt::format(fmt::runtime(sentence), name(breach.train), name(breach.box),
                                    name(breach.segment), name(breach.other))};
  for (const auto train : {breach.train, breach.other}) {
    if (train) finding.trains.push_back(*train);
  }
  if (breach.segment) finding.segments.push_back(*breach.segment);
  if (breach.box) finding.boxes.push_back(*breach.box);
  return finding;
}

}  // namespace railmesh::verify
