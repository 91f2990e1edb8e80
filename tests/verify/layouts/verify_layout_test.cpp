#include "verify/layouts/verify_layout.hpp"

#include <gmock/gmock.h>

#include "tests/verify/layouts/examples.hpp"

namespace railmesh::layouts {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::vector<std::string> texts(const Result& result) {
  std::vector<std::string> all;
  all.reserve(result.counter_examples.size());
  for (const auto& [finding, steps] : result.counter_examples)
    all.push_back(finding.rule + ": " + finding.text);
  return all;
}

Result verified(const std::string& name, const Edits& edits = {}) {
  return verify_layout(example_layout(name, edits));
}

TEST(layouts, the_examples_are_safe_for_any_number_of_trains) {
  for (const char* name : {"crossover", "terminus"}) {
    const Result result = verified(name);
    EXPECT_EQ(result.verdict, Verdict::ok) << name;
    EXPECT_THAT(texts(result), ElementsAre()) << name;
  }
}

TEST(layouts, a_segment_missing_from_clear_lets_a_train_run_into_another) {
  const Result result = verified("terminus", {{"[Approach, Throat, North]", "[Approach, Throat]"}});
  EXPECT_EQ(result.verdict, Verdict::unsafe);
  ASSERT_THAT(texts(result), ElementsAre("collision: train 2, on route InNorth, runs into train 1 on North"));
  EXPECT_THAT(result.counter_examples[0].steps,
              testing::IsSupersetOf(
                  {"Train 1 enters on Line.", "Route InNorth is set, and locks P1 to North.",
                   "Train 1 passes Home and enters Approach.", "Train 1 enters North, which releases P1.",
                   "Train 2 runs into train 1 on North."}));
}

TEST(layouts, a_trailing_point_that_lies_wrong_derails_the_train) {
  const Result result =
      verified("terminus", {{"NorthStarter, points: {P1: North}", "NorthStarter, points: {P1: South}"}});
  EXPECT_THAT(texts(result),
              ElementsAre("derailment: train 1, on route OutNorth, derails at P1, which it reaches from "
                          "North while it lies to South"));
}

TEST(layouts, a_point_that_no_route_of_the_train_locks_lies_as_it_was_left) {
  const Result result = verified("terminus", {{"NorthStarter, points: {P1: North}", "NorthStarter"}});
  EXPECT_THAT(texts(result), testing::Contains(HasSubstr("derails at P1, which it reaches from North")));
}

TEST(layouts, an_early_release_is_harmless_while_no_route_can_move_the_point) {
  EXPECT_EQ(verified("crossover", {{"release: {P1: F2}, flank: {P2: S2}", "release: {P1: F1}"}}).verdict,
            Verdict::ok);
}

TEST(layouts, an_early_release_lets_another_route_move_the_point) {
  const Result result = verified("crossover", {{"release: {P2: S3}", "release: {P2: S1}"}});
  EXPECT_THAT(texts(result), testing::Contains(HasSubstr("derails at P2, which it reaches from S2")));
}

TEST(layouts, a_counter_example_names_the_segments_that_were_merged) {
  const Result result = verified("crossover", {{"{P2: S2}, clear: [S1", "{P2: Link}, clear: [S1"}});
  EXPECT_EQ(result.sections, 9);
  ASSERT_FALSE(result.counter_examples.empty());
  EXPECT_THAT(result.counter_examples[0].steps.back(),
              testing::StartsWith("Train 1 runs over S2 and derails at P2"));
}

TEST(layouts, a_train_that_no_route_lets_out_is_a_deadlock) {
  const Result result = verified("terminus", {{"  - {id: OutSouth", "#"}});
  EXPECT_EQ(result.verdict, Verdict::stuck);
  EXPECT_THAT(texts(result),
              ElementsAre("deadlock: the layout can never be cleared again: train 1 waits on South "
                          "before SouthStarter"));
}

TEST(layouts, a_train_that_waits_to_come_in_can_block_the_way_out) {
  const Result result =
      verified("terminus", {{"clear: [Throat, Approach]", "clear: [Throat, Approach, Line]"},
                            {"clear: [Throat, Approach]", "clear: [Throat, Approach, Line]"}});
  EXPECT_THAT(texts(result), ElementsAre(HasSubstr("waits on Line before Home")));
}

TEST(layouts, a_point_that_is_never_released_is_a_deadlock) {
  const Result result = verified("crossover", {{", release: {P1: F2}", ""}});
  EXPECT_EQ(result.verdict, Verdict::stuck);
  EXPECT_THAT(texts(result),
              ElementsAre("deadlock: route Fast still holds P1, and no train is left to release it"));
}

TEST(layouts, a_route_that_no_train_can_reach_is_useless) {
  const Result result = verified("terminus", {{"  - {id: InSouth", "#"}});
  EXPECT_EQ(result.verdict, Verdict::stuck);
  EXPECT_THAT(texts(result), ElementsAre(HasSubstr("useless-route: no train can use route OutSouth")));
}

TEST(layouts, a_route_against_a_one_way_segment_is_unsafe) {
  const Result result = verified("crossover", {{"speed: 40, direction: ab", "speed: 40, direction: ba"}});
  EXPECT_THAT(texts(result),
              ElementsAre("direction: train 1, on route Across, enters Link against its direction"));
}

TEST(layouts, a_flank_point_locked_the_wrong_way_shows_the_way_in) {
  const Result result = verified("crossover", {{"flank: {P1: F2}", "flank: {P1: Link}"}});
  EXPECT_EQ(result.verdict, Verdict::unsafe);
  ASSERT_THAT(texts(result),
              ElementsAre("flank: another train can reach route Slow at P2, by way of FastIn, F1, Link"));
  EXPECT_THAT(
      result.counter_examples[0].steps,
      ElementsAre("Route Slow is set.", "Another train stands on FastIn.",
                  "It passes FastHome, which Slow does not hold at red.", "It runs on to F1.",
                  "P1, which Slow locks that way, sends it on to Link.", "It reaches P2, a point of Slow."));
}

TEST(layouts, a_signal_held_at_red_protects_a_flank) {
  EXPECT_EQ(verified("crossover", {{"flank: {P1: F2}", "flank: {P1: Link}, red: [FastHome]"}}).verdict,
            Verdict::ok);
}

constexpr const char* kSingleLine = R"(
railmesh: 1
segments: [{id: West, length: 100}, {id: Line, length: 900}, {id: East, length: 100}]
boxes:
  - {id: W, kind: portal, b: West}
  - {id: J1, kind: boundary, a: West, b: Line}
  - {id: J2, kind: boundary, a: Line, b: East}
  - {id: E, kind: portal, a: East}
signals: [{id: Down, from: West, to: Line}, {id: Up, from: East, to: Line}]
routes:
  - {id: D, signal: Down, clear: [Line]}
)";

TEST(layouts, opposing_routes_without_points_need_a_red_signal_between_them) {
  const std::string up = std::string(kSingleLine) + "  - {id: U, signal: Up, clear: [Line]";
  EXPECT_THAT(texts(verify_layout(parse_scenario(up + "}"))), ElementsAre(HasSubstr("collision")));
  EXPECT_EQ(verify_layout(parse_scenario(up + ", red: [Down]}")).verdict, Verdict::ok);
}

TEST(layouts, a_search_that_hits_its_limit_has_no_answer) {
  const Result result = verify_layout(example_layout("double-junction"), {.limits = {.states = 500}});
  EXPECT_EQ(result.verdict, Verdict::unknown);
  EXPECT_EQ(result.limit, verify::Limit::states);
  EXPECT_THAT(texts(result), ElementsAre());
}

TEST(layouts, lines_that_nothing_ties_are_searched_apart) {
  const Result result = verified("double-junction", {{", flank: {P101: DM1}", ""}});
  EXPECT_EQ(result.verdict, Verdict::ok);
  EXPECT_LT(result.extent.states, 2000);
}

}  // namespace
}  // namespace railmesh::layouts
