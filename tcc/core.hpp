#pragma once

// The untimed half of a train control computer: what it wants of each box, and what it believes that it
// holds. It has no clock and does no I/O. The supervision above it says when to ask and what the train
// has cleared; the model checker takes this half alone, and tries every order.

#include <optional>
#include <variant>
#include <vector>

#include "planner/plan.hpp"
#include "protocol/status.hpp"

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

// How far the train has got through each of its journey's lists. Its wants follow from this alone.
struct Progress {
  Count leg = 0;
  Count stages = 1;      // held whole
  bool asking = false;   // for the stage after those
  Count claims = 0;      // granted
  bool pending = false;  // the claim after those is wanted
  Count approaches = 0;  // wanted
  Count cleared = 0;     // gates
  bool operator==(const Progress&) const = default;
};

// What outlives a restart. A default one is a blank train.
struct Ledger {
  bool commissioned = false;
  Version latest;  // that any link has had
  Progress progress;
  std::vector<Link> links;  // by box; one is dropped once nothing is wanted there and the box knows it
  bool operator==(const Ledger&) const = default;
};

// What a box has said on a link since the computer started.
struct Contact {
  bool answered = false;  // the link's current version
  Revision revision;
  std::optional<Seconds> confirmed;
  Obstacle obstacle = Obstacle::none;
  std::optional<TrainId> blocker;
  bool overdue = false;
  bool operator==(const Contact&) const = default;
};

struct State {
  Ledger ledger;
  std::vector<Contact> contacts;  // one for each link
  bool operator==(const State&) const = default;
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
  Count gate = 0;
};

// Likewise, but give up only the level crossings.
struct GiveUpCrossings {
  Count gate = 0;
};

// Take a new version at this box, though the wants are the same.
struct Restate {
  BoxId box{};
};

// An event that is not in order changes nothing.
using Event = std::variant<Reply, Advance, Approach, Cleared, Reversed, GiveUpHops, GiveUpCrossings, Restate>;

// Save first: a want that was sent but not saved could be contradicted under the same version.
struct Changes {
  bool save = false;        // state.ledger
  std::vector<BoxId> send;  // links with a new version. Any link's request may be sent again at any time.
};

// The journal of a train that stands at its start, on a line that is being set up.
Ledger seed_ledger(const Config& config);

// Begins a life of the computer. The state is a default one but for what the journal held.
[[nodiscard]] Changes start(const Config& config, State& state);

[[nodiscard]] Changes step(const Config& config, State& state, const Event& event);

// The place of a box's link among the links and the contacts.
std::optional<std::size_t> find_link(const State& state, BoxId box);

Request request_on(const Config& config, const Link& link, Seconds now);

// What the progress calls for at a box.
Claims wanted_at(const Config& config, const Progress& progress, BoxId box);

bool can_advance(const Config& config, const State& state);

// The gate that Approach would ask for, once its stage is held.
std::optional<Count> next_crossing(const Config& config, const State& state);

bool can_reverse(const Config& config, const State& state);

// The box whose confirmation, no older than `since`, the train lacks to pass a gate of a stage that it
// holds: the gate's own, or one that protects its flank.
std::optional<BoxId> unconfirmed(const Config& config, const State& state, Count gate, Seconds since);

// Meets SAFE-11: a train passes a box only within a stage that it holds whole, under a confirmed lock.
bool may_pass(const Config& config, const State& state, Count gate, Seconds since);

}  // namespace railmesh::tcc
