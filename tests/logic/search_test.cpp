#include <fmt/core.h>

#include "logic/file/logic_file.hpp"
#include "tests/formats/support.hpp"
#include "verify/logic/verify_logic.hpp"

namespace railmesh::logic {
namespace {

// Each `step` counts one up, as far as 3. `jam` stops the counting for good.
Logic counter_with(std::string_view requirement) {
  return parse_logic(fmt::format(R"(
railmesh_logic: 1
process_types:
  - id: counter
    states: [free, jammed]
    variables: {{n: 0..3}}
    manual: {{step: {{verify: n < 3 and state is free, assign: {{n: n + 1}}}}, jam: {{assign: {{state: jammed}}}}}}
processes: [{{id: C, type: counter}}]
requirements: [{{id: R, {}}}])",
                                 requirement));
}

std::string outcome_of(std::string_view requirement) {
  const Result result = verify_logic(counter_with(requirement));
  if (result.story) return fmt::format("{} in {}", name_of(result.verdict), result.story->script.size());
  return result.advice.empty() ? std::string(name_of(result.verdict)) : result.advice.front().rule;
}

TEST(LogicSearch, finds_the_shortest_way_to_break_an_invariant) {
  EXPECT_EQ(outcome_of("always: C.n <= 3"), "ok");
  EXPECT_EQ(outcome_of("always: C.n < 3"), "unsafe in 3");
  EXPECT_EQ(outcome_of("always: C.n > 0"), "unsafe in 1");
  EXPECT_EQ(outcome_of("never: C.n is 2 and C.jam"), "unsafe in 3");
  EXPECT_EQ(outcome_of("never: C.step and C.jam"), "ok");
}

TEST(LogicSearch, holds_then_from_the_cycle_of_once_up_to_that_of_until) {
  EXPECT_EQ(outcome_of("once: C.n is 1, then: C.n is not 1"), "unsafe in 1");
  EXPECT_EQ(outcome_of("once: C.n is 1, then: C.n < 3"), "unsafe in 3");
  EXPECT_EQ(outcome_of("once: C.n is 1, then: C.n is 1, until: C.n is 2"), "ok");
  EXPECT_EQ(outcome_of("once: C.n is 1, then: C.n is 1, until: C.n is 3"), "unsafe in 2");
  EXPECT_EQ(outcome_of("once: C.n is 1, then: false, until: true"), "unsafe in 1");
}

TEST(LogicSearch, says_when_a_requirement_was_never_put_to_the_test) {
  EXPECT_EQ(outcome_of("once: C.n > 3, then: false"), "vacuous");
  EXPECT_EQ(outcome_of("always: C.n > 3 implies false"), "vacuous");
  EXPECT_EQ(outcome_of("always: C.n > 2 implies true"), "ok");
}

TEST(LogicSearch, finds_the_step_that_puts_something_out_of_reach) {
  EXPECT_EQ(outcome_of("possible: C.state is jammed"), "ok");
  EXPECT_EQ(outcome_of("possible: C.n is 3"), "stuck in 1");
  EXPECT_EQ(outcome_of("possible: C.n > 3"), "stuck in 0");
}

TEST(LogicSearch, a_replay_is_stuck_only_if_its_own_end_is) {
  const Logic logic = counter_with("possible: C.n is 3");
  EXPECT_EQ(replay(logic, verify_logic(logic).story->script).verdict, Verdict::stuck);
  EXPECT_EQ(replay(logic, {{.command = 0}}).verdict, Verdict::ok);
  EXPECT_EQ(replay(logic, {{.command = 0}}, {.states = 1}).verdict, Verdict::unknown);
}

TEST(LogicSearch, tells_of_two_processes_that_command_each_other_for_ever) {
  const Result result = verify_logic(parse_logic(R"(railmesh_logic: 1
process_types: [{id: t, uses: {mate: t}, states: [s], manual: {go: {send: mate.ping}}, automatic: {ping: {send: mate.ping}}}]
processes: [{id: A, type: t, uses: {mate: B}}, {id: B, type: t, uses: {mate: A}}])"));
  ASSERT_EQ(result.verdict, Verdict::unsafe);
  EXPECT_THAT(result.story->finding->text,
              testing::EndsWith("A (automatic ping, logic.yaml:2); B (automatic ping, logic.yaml:2)"));
  EXPECT_EQ(result.story->sentences.at(0).size(), 7);
  EXPECT_EQ(result.story->sentences[0].back(), "And so on.");
}

TEST(LogicSearch, refuses_more_random_equipment_than_one_step_can_try) {
  const Logic logic = parse_logic(R"(railmesh_logic: 1
equipment_types: [{id: e, readings: {n: 0..255}}]
process_types: [{id: t, states: [s], manual: {a: wait, b: wait, c: wait, d: wait, e: wait, f: wait, g: wait}}]
processes: [{id: P, type: t}]
equipment: [{id: A, type: e, behaviour: random}, {id: B, type: e, behaviour: random}, {id: C, type: e, behaviour: random}])");
  EXPECT_THAT(refusal_of([&] { verify_logic(logic); }), testing::HasSubstr("too many to search"));
}

}  // namespace
}  // namespace railmesh::logic
