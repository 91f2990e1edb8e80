#pragma once

// A logic as a state machine, whose step is a whole cycle. It has no clock and does no I/O: readings and a
// manual command go in, controls come out, and the state is a value.

#include "logic/evaluate.hpp"

namespace railmesh::logic {

// A cycle that calls for more operations than this is taken never to end.
inline constexpr std::size_t kMaxOperations = 1000;

// All that one cycle leaves for the next.
struct State {
  Values variables;
  Values waiting;  // by process: 1 if the next cycle resumes it
  bool operator==(const State&) const = default;
};

// A mistake in the logic that shows only as it runs.
struct Failure {
  enum class Kind : std::uint8_t { contradiction, termination, no_operation, range };
  Kind kind = Kind::contradiction;
  Slot slot;         // a control, the state of a process, or the variable that was assigned
  int value = 0;     // that state, or the value that does not fit
  MemberId other{};  // the control that contradicts
};
constexpr auto names(Failure::Kind /*unused*/) {
  return words("contradiction", "termination", "no-operation", "range");
}

struct Effects {
  Values controls;                 // 1 for each that this cycle gives; after a failure, for none
  std::optional<Failure> failure;  // the cycle stopped there, and the logic must not be run on
};

enum class Trigger : std::uint8_t { manual, automatic, resume };
constexpr auto names(Trigger /*unused*/) {
  return words("manual", "automatic", "resume");
}

// What one operation did, for those who tell people. It points into the logic.
struct Activity {
  struct Sent {
    InstanceId to{};
    std::size_t what = 0;  // as in Send
  };
  InstanceId process{};
  Trigger trigger = Trigger::manual;
  const Operation* operation = nullptr;
  std::vector<const Condition*> failed;  // each test that led to an exception
  std::vector<Sent> sent;
  std::vector<Change> changes;  // without the assignments that changed nothing
  Ending ending = Ending::terminate;
};

State initial_state(const Logic& logic);

// `command` is a place in logic.slots_of(Role::command). Hidden readings are never looked at.
[[nodiscard]] Effects cycle(const Logic& logic, State& state, std::span<const Value> readings,
                            std::optional<std::size_t> command, std::vector<Activity>* log = nullptr);

}  // namespace railmesh::logic
