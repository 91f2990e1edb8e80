#include "logic/scheduler.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "logic/equipment.hpp"
#include "logic/file/logic_file.hpp"

namespace railmesh::logic {
namespace {

// Three processes of one type, which share a lamp. A's mates are B and C, and B's mate is C.
class Trio {
 public:
  explicit Trio(std::string_view table)
      : logic_(parse_logic(fmt::format(R"(
railmesh_logic: 1
equipment_types: [{{id: lamp, readings: {{lit: boolean}}, controls: [red, green], contradictory: [red, green]}}]
equipment: [{{id: L, type: lamp}}]
processes:
  - {{id: A, type: t, uses: {{lamp: L, mates: [B, C]}}}}
  - {{id: B, type: t, uses: {{lamp: L, mates: [C]}}}}
  - {{id: C, type: t, uses: {{lamp: L, mates: []}}}}
process_types:
  - {{id: t, uses: {{lamp: lamp, mates: [t]}}, states: [idle, busy], variables: {{x: 0..255, y: 1..9}}, {}}})",
                                       table))),
        state_(initial_state(logic_)) {}

  // The operations that one cycle runs: "A.go B.busy".
  std::string run(std::string_view command = "") {
    std::vector<Activity> log;
    effects = cycle(logic_, state_, Values{lit}, place(Role::command, command), &log);
    std::vector<std::string> names;
    for (const Activity& one : log) names.push_back(logic_[one.process].name + "." + one.operation->name);
    return fmt::to_string(fmt::join(names, " "));
  }

  int operator[](std::string_view name) const {
    return state_.variables[place(Role::variable, name).value()];
  }
  [[nodiscard]] std::string_view failure() const {
    return effects.failure ? name_of(effects.failure->kind) : "";
  }

  Value lit = 0;
  Effects effects;

 private:
  [[nodiscard]] std::optional<std::size_t> place(Role role, std::string_view name) const {
    const std::vector<Slot>& slots = logic_.slots_of(role);
    const auto found = std::ranges::find(slots, name, [&](Slot slot) { return logic_.name_of(slot); });
    return found == slots.end() ? std::nullopt : std::optional<std::size_t>(found - slots.begin());
  }

  Logic logic_;
  State state_;
};

TEST(Scheduler, runs_the_manual_command_then_those_that_waited_then_automatic_commands_in_turn) {
  Trio trio(R"(manual: {sleep: {assign: {state: busy}, then: wait}, go: {send: mates.first}},
               automatic: {first: {send: mates.second}, second: terminate},
               resume: {busy: {send: mates.second, then: wait}})");
  EXPECT_EQ(trio.run("C.sleep"), "C.sleep");
  EXPECT_EQ(trio.run("B.sleep"), "B.sleep C.busy");
  EXPECT_EQ(trio.run("A.go"), "A.go B.busy C.busy B.first C.first C.second C.second");
}

TEST(Scheduler, continues_at_once_and_before_the_commands_that_were_sent) {
  Trio trio(R"(manual: {go: {send: mates.help, assign: {state: busy}, then: continue}},
               automatic: {help: terminate}, resume: {busy: terminate})");
  EXPECT_EQ(trio.run("B.go"), "B.go B.busy C.help");
  EXPECT_EQ(trio.run(), "");
}

TEST(Scheduler, starts_a_process_whose_first_state_has_an_operation) {
  Trio trio("resume: {idle: terminate}");
  EXPECT_EQ(trio.run(), "A.idle B.idle C.idle");
  EXPECT_EQ(trio.run(), "");
}

TEST(Scheduler, lets_only_the_operation_of_a_state_end_a_wait) {
  Trio trio(R"(manual: {go: {assign: {state: busy}, then: wait}, poke: terminate},
               resume: {busy: {verify: lamp.lit}})");
  trio.run("A.go");
  EXPECT_EQ(trio.run("A.poke"), "A.poke A.busy");
  EXPECT_EQ(trio.run("A.go"), "A.go A.busy");
  trio.lit = 1;
  EXPECT_EQ(trio.run("A.go"), "A.go A.busy");
  EXPECT_EQ(trio.run(), "");
}

TEST(Scheduler, runs_the_exception_of_the_first_test_that_fails_and_nothing_else) {
  Trio trio(
      R"(manual: {go: {verify: [{that: x > 0, else: {assign: {x: 7}}}, lamp.lit, {that: x > 0, else: wait}],
                             send: lamp.green, assign: {y: 5}}})");
  for (int refused = 0; refused < 2; ++refused) {
    trio.run("A.go");
    EXPECT_EQ(std::pair(trio["A.x"], trio["A.y"]), std::pair(7, 1));
    EXPECT_EQ(trio.effects.controls, (Values{0, 0}));
  }
  trio.lit = 1;
  EXPECT_EQ(trio.run("A.go"), "A.go");
  EXPECT_EQ(trio["A.y"], 5);
  EXPECT_EQ(trio.effects.controls, (Values{0, 1}));
  trio.run();
  EXPECT_EQ(trio.effects.controls, (Values{0, 0}));
}

TEST(Scheduler, makes_all_assignments_together_and_after_the_sends) {
  Trio trio("manual: {go: {send: lamp.red if x is 0, assign: {x: y + 2, y: x + 4, state: busy if x > 0}}}");
  trio.run("A.go");
  EXPECT_EQ(std::tuple(trio["A.x"], trio["A.y"], trio["A.state"]), std::tuple(3, 4, 0));
  EXPECT_EQ(trio.effects.controls, (Values{1, 0}));
}

TEST(Scheduler, evaluates_conditions_as_they_read) {
  const auto holds = [](std::string_view process, std::string_view condition) {
    Trio trio(
        fmt::format("manual: {{raise: {{assign: {{x: 5}}}}, ask: {{send: lamp.red if {}}}}}", condition));
    trio.run("B.raise");
    trio.run(fmt::format("{}.ask", process));
    return trio.effects.controls[0] == 1;
  };
  for (const char* condition : {"true or true and false", "false implies false implies false", "not x is 1",
                                "5 - 2 - 1 is 2", "x - 1 < 0", "y <= 1 and y >= 1", "any mates.x is 5",
                                "all (mates.x is 5 or mates.x is x)", "state IS NOT busy"})
    EXPECT_TRUE(holds("A", condition)) << condition;
  for (const char* condition :
       {"(true or true) and false", "not true and false", "true or true implies false", "y < 1 or y > 1",
        "all mates.x is 5", "any mates.state is not state"})
    EXPECT_FALSE(holds("A", condition)) << condition;
  EXPECT_TRUE(holds("C", "all mates.x is 9 and not any mates.x is 0"));
}

TEST(Scheduler, gives_no_control_in_a_cycle_that_fails) {
  for (const auto& [operation, failure] :
       {std::pair{"send: [lamp.red, lamp.green]", "contradiction"},
        {"send: lamp.red, then: continue", "no-operation"},
        {"send: lamp.red, assign: {y: y - 1}", "range"},
        {"send: lamp.red, assign: {x: x + 255 + 1}", "range"},
        {"send: lamp.red, assign: {state: busy}, then: continue", "termination"}}) {
    Trio trio(fmt::format("manual: {{go: {{{}}}}}, resume: {{busy: continue}}", operation));
    trio.run("A.go");
    EXPECT_EQ(trio.failure(), failure);
    EXPECT_EQ(trio.effects.controls, (Values{0, 0}));
  }
}

TEST(Scheduler, lets_a_long_cycle_end) {
  Trio trio(R"(manual: {go: {assign: {state: busy}, then: continue}},
               resume: {busy: {verify: {that: x < 255, else: terminate}, assign: {x: x + 1}, then: continue}})");
  trio.run("A.go");
  EXPECT_EQ(trio.failure(), "");
  EXPECT_EQ(trio["A.x"], 255);
}

TEST(Equipment, is_as_free_as_its_behaviour_says) {
  const auto ways = [](std::string_view behaviour, Value driven) {
    const Logic logic = parse_logic(fmt::format(R"(
railmesh_logic: 1
equipment_types:
  - id: e
    readings: {{at: 0..2}}
    hidden: {{broken: boolean}}
    controls: [drive]
    moves: [{{when: drive, assign: {{at: at + 5}}}}, {{may: drive, assign: {{broken: true}}}}]
equipment: [{{id: E, type: e, behaviour: {}}}])",
                                                behaviour));
    return outcomes(logic, InstanceId{0}, {0, 0}, {driven});
  };
  using Ways = std::vector<Values>;
  EXPECT_EQ(ways("punctual", 0), (Ways{{0, 0}}));
  EXPECT_EQ(ways("punctual", 1), (Ways{{2, 0}, {0, 1}}));
  EXPECT_EQ(ways("slow", 1), (Ways{{0, 0}, {2, 0}, {0, 1}}));
  EXPECT_EQ(ways("random", 0), (Ways{{0, 0}, {1, 0}, {2, 0}}));
  EXPECT_EQ(ways("random", 1), (Ways{{0, 0}, {0, 1}, {1, 0}, {2, 0}, {1, 1}, {2, 1}}));
}

}  // namespace
}  // namespace railmesh::logic
