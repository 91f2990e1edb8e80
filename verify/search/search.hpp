#pragma once

// An exhaustive breadth-first search. It knows nothing of railways: a state is a string of bytes, and a
// move is a number that only the model understands.

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "domain/finding.hpp"

namespace railmesh::verify {

using Bytes = std::vector<std::uint8_t>;
using BytesView = std::span<const std::uint8_t>;
using Move = std::uint64_t;
using Goals = std::uint64_t;  // a set, one bit for each

// What a model says of one state.
struct Expansion {
  struct Violation {
    Move move = 0;
    std::uint64_t code = 0;  // the model's own
  };
  std::vector<Move> moves;
  Bytes states;                        // the state after each move, end to end
  std::optional<Violation> violation;  // the first
  Goals goals = 0;                     // that this state meets

  void add(Move move, BytesView next) {
    moves.push_back(move);
    states.insert(states.end(), next.begin(), next.end());
  }
  void violate(Move move, std::uint64_t code) {
    if (!violation) violation = {move, code};
  }
};

struct Model {
  Bytes initial;  // every state is this long

  // Fills an empty expansion, always the same way for the same state.
  std::function<void(BytesView state, Expansion& expansion)> expand;

  // From every reachable state, each of these must still be reachable.
  Goals goals = 0;

  // The memory that the model itself has taken, if that can grow.
  std::function<std::size_t()> bytes_used;
};

struct Extent {
  std::size_t states = 0;
  std::size_t transitions = 0;
  std::size_t depth = 0;  // every state up to this many moves away has been judged
  std::size_t bytes = 0;
  Seconds seconds = 0;
};

struct Limits {
  std::size_t states = 2'000'000'000;
  std::size_t bytes = std::size_t{4} << 30;
  Seconds seconds = 600;
  std::function<void(const Extent&)> progress;  // called a few times a second
};

enum class Limit : std::uint8_t { none, states, memory, time };
constexpr auto names(Limit /*unused*/) {
  return words("none", "states", "memory", "time");
}

// A shortest way from the initial state. moves[i] is made in states[i].
struct Trace {
  std::vector<Bytes> states;
  std::vector<Move> moves;

  // Of a violation, which is the last move. Otherwise the goals that the last state cannot reach.
  std::uint64_t code = 0;
};

struct Outcome {
  Verdict verdict = Verdict::ok;  // `unknown` if a limit was hit before anything was found
  Limit limit = Limit::none;
  Extent extent;
  std::optional<Trace> violation;  // the nearest, which ends the search
  std::optional<Trace> doomed;     // to the nearest state that has lost a goal
  std::optional<Trace> jammed;     // through that state, and on to one that has lost all that it can
};

Outcome search(const Model& model, const Limits& limits = {});

}  // namespace railmesh::verify
