#pragma once

// The upper layer of a train's core. It follows the journey, and tells the link layer what to ask for next
// and what to give up. Neither layer has a clock or does I/O. The supervision above them says when to ask and
// what the train has cleared; the model checker takes the core alone, and tries every order.

#include <optional>
#include <variant>
#include <vector>

#include "planner/plan.hpp"
#include "tcc/links.hpp"

namespace railmesh::tcc {

// The scenario and the plan must outlive it.
struct Config {
  Config(const Scenario& whole, const Plan& planned, TrainId train)
      : id(train), scenario(&whole), plan(&planned), journey(&planned[train]), type(&whole.type_of(train)) {}

  TrainId id;
  const Scenario* scenario;
  const Plan* plan;
  const Journey* journey;
  const TrainType* type;
};

// How far the train has got through its journey's lists. Its wants follow from this alone: it wants each
// claim and each approach that it has asked for, until the gate that releases it is cleared.
struct Progress {
  // The leg that it is on.
  LegIndex leg;

  // It has been granted every stage before this one whole, and may run to the end of the last of them. Stage
  // 0 is where it starts, so this is at least 1.
  StageIndex stages{1};

  // It has begun to ask for the stage `stages`, which then lies in its leg.
  bool asking = false;

  // Every claim before this one has been granted. It is the first claim of the stage `stages`, or, while the
  // train is asking, one of that stage's.
  ClaimIndex claims;

  // It has asked for the claim `claims`, and awaits the grant. A train that is asking with nothing pending
  // waits for that box to acknowledge a release.
  bool pending = false;

  // It has asked for every level crossing before this one.
  ApproachIndex approaches;

  // Its worst rear end has cleared every gate before this one.
  GateIndex cleared;

  bool operator==(const Progress&) const = default;
};

// What of the core outlives a restart. A default one is a blank train.
struct Saved {
  Ledger ledger;
  Progress progress;
  bool operator==(const Saved&) const = default;
};

struct State : Links {
  State() = default;
  explicit State(Saved journal) : Links{std::move(journal.ledger)}, progress(journal.progress) {
    contacts.resize(ledger.links.size());
  }
  [[nodiscard]] Saved saved() const { return {ledger, progress}; }
  bool operator==(const State&) const = default;

  Progress progress;
};

// Ask for the next stage.
struct Advance {};

// Ask for the next level crossing.
struct Approach {};

// The worst rear end has cleared the next gate.
struct Cleared {};

// The train stands at the end of its leg, and now faces the other way.
struct Reversed {};

// The train cannot reach this gate or any later one. Give up the hops that begin there or beyond.
struct GiveUpHops {
  GateIndex gate;
};

// Likewise, but give up only the level crossings.
struct GiveUpCrossings {
  GateIndex gate;
};

// Take a new version at this box, though the wants are the same.
struct Restate {
  BoxId box{};
};

// An event that is not in order changes nothing.
using Event = std::variant<Reply, Advance, Approach, Cleared, Reversed, GiveUpHops, GiveUpCrossings, Restate>;

// The journal of a train that stands at its start, on a line that is being set up.
Saved seed_core(const Config& config);

[[nodiscard]] Changes step(const Config& config, State& state, const Event& event);

// What the progress calls for at a box.
Claims wanted_at(const Config& config, const Progress& progress, BoxId box);

bool can_advance(const Config& config, const State& state);

// The gate that Approach would ask for, once its stage is held.
std::optional<GateIndex> next_crossing(const Config& config, const State& state);

bool can_reverse(const Config& config, const State& state);

inline Entry entry_at(const Gate& gate) {
  return {gate.box, gate.passage.heading, gate.from, gate.onto};
}

// The link layer's may_enter(), and on top of that the plan: a train that entered a stage which it did not
// hold whole would be safe, but might have to wait where it blocks others.
bool may_pass(const Config& config, const State& state, GateIndex gate, Seconds since);

}  // namespace railmesh::tcc
