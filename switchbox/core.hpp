#pragma once

// The switch box: a point, a boundary, a portal or a level crossing. It has no clock and does no I/O. An
// event goes in, effects come out, and the state is a value.

#include <bitset>
#include <string_view>
#include <variant>
#include <vector>

#include "protocol/commands.hpp"

namespace railmesh::switchbox {

struct Config {
  BoxId id{};
  Shape shape = Shape::joint;
  Mechanism mechanism = Mechanism::none;
  std::size_t ways = 1;
  std::size_t tracks = 0;
  std::size_t trains = 0;  // on the line, and so the most records that there can be
  PerTrack<std::vector<TrainId>> orders;
  Seconds point_throw = 0;
};

// What outlives a restart. A default one is a blank box.
struct Durable {
  bool commissioned = false;
  std::uint32_t incarnation = 0;
  std::vector<Record> records;  // by train; kept for good, since a version must never be taken twice
  std::vector<TrainId> queue;   // the trains whose records are not idle, in the order of their asking
  TrackRules rules{};
  std::optional<Action> action;
  CrossingMode mode = CrossingMode::automatic;
  bool operator==(const Durable&) const = default;
};

// The core says which timers should be running, and its host says when one has run out.
enum class Timer : std::uint8_t { warning, barriers, closure, detection, dispute, repeat };
inline constexpr std::size_t kTimers = 6;
using Timers = std::bitset<kTimers>;

// A train that is told of every change: it has spoken since the box started, or must hear of a limit.
struct Listener {
  Seconds sent = -kInfinity;  // the latest that it has given for its current version
  Reply told;                 // with no revision

  // The limits have changed under its reservation, and it has sent no receipt for a reply after this one.
  std::optional<Revision> behind;

  bool operator==(const Listener&) const = default;
};

struct State {
  Durable durable;
  std::uint64_t counter = 0;
  std::optional<BoxReading> reading;
  BoxOutputs outputs;
  Timers elapsed;
  std::vector<Listener> listeners;  // by train
  bool operator==(const State&) const = default;
};

struct FieldLost {};
struct Elapsed {
  Timer timer = Timer::warning;
};
using Event = std::variant<Request, BoxReading, FieldLost, Elapsed, BoxCommand>;

// For save_act_speak().
struct Effects {
  bool save = false;                  // state.durable
  std::optional<BoxOutputs> outputs;  // then hand the box a reading taken after they took effect
  std::vector<Reply> messages;
  std::string_view refusal;  // why the event changed nothing, if it was wrong
};

// Begins a life of the box. The state is a default one but for what the journal held.
[[nodiscard]] Effects start(const Config& config, State& state);

[[nodiscard]] Effects step(const Config& config, State& state, const Event& event);

Timers running_timers(const State& state);
Alarms alarms(const State& state);
BoxStatus status(const Config& config, const State& state);

}  // namespace railmesh::switchbox
