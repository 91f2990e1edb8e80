#include "tests/rules/support.hpp"

namespace railmesh::rules {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

std::vector<std::string> errors(const Scenario& scenario) {
  return lines_of(check(scenario, built_in_rules()).findings(Severity::error));
}

// Advice never fails a check.
std::vector<std::string> advice(const Scenario& scenario) {
  const CheckResult result = check(scenario, built_in_rules());
  EXPECT_EQ(result.verdict(), Verdict::ok);
  return lines_of(result.findings(Severity::advice));
}

TEST(built_in, a_sound_line_draws_no_comment) {
  EXPECT_THAT(advice(loop_line()), ElementsAre());
}

TEST(built_in, the_example_layouts_pass) {
  for (const char* name : {"crossover", "terminus", "double-junction"}) {
    EXPECT_THAT(errors(example_layout(name)), ElementsAre()) << name;
  }
}

TEST(built_in, a_point_with_no_clearance_draws_advice) {
  EXPECT_THAT(advice(loop_line({{"b: S2}", "b: S2, clearance: 0}"}})),
              ElementsAre(StartsWith("clearance: point P2 has no clearance")));
}

TEST(built_in, times_that_run_backwards_are_an_error) {
  const auto timed = [](const std::string& journey) {
    return errors(loop_line({{"stops: [Out]", journey}}));
  };
  EXPECT_THAT(timed("depart: 09:00, stops: [{at: Lee, depart: 08:00}, Out]"),
              ElementsAre(StartsWith("time-order: train T1 is to leave Lee at 08:00:00, but an earlier "
                                     "departure of it is at 09:00:00")));
  EXPECT_THAT(timed("stops: [{at: S1, depart: 23:50}, Lee, {at: S2, depart: 00:10}, Out]"),
              ElementsAre(StartsWith("time-order: train T1 is to leave S2 at 00:10:00")));
  EXPECT_THAT(timed("depart: 23:50, stops: [{at: S1, depart: 23:50}, Lee, {at: S2, depart: 24:10}, Out]"),
              ElementsAre());
}

TEST(built_in, a_short_segment_draws_advice) {
  EXPECT_THAT(advice(loop_line({{"L.2, length: 300", "L.2, length: 12.5"}})),
              ElementsAre(StartsWith("segment-length: segment L.2 is 12.5 m long")));
}

TEST(built_in, a_train_longer_than_its_berth_draws_advice) {
  EXPECT_THAT(advice(loop_line({{"length: 42", "length: 550"}})),
              ElementsAre(StartsWith(
                  "berth-length: a train of type dmu (550 m) is longer than berth L.1 (290 m clear)")));
}

TEST(built_in, a_berth_must_hold_the_overlap_too) {
  EXPECT_THAT(advice(loop_line({{"length: 42", "length: 260"}})),
              ElementsAre(StartsWith("overlap: berth L.1 is 290 m long")));
}

TEST(built_in, a_fast_berth_leaves_no_room_to_brake) {
  // 30 m/s for 2 s, and then 900 / 2.2 m.
  EXPECT_THAT(advice(loop_line({{"speed: 60", "speed: 108"}})),
              ElementsAre(StartsWith(
                  "braking-room: a train of type dmu needs 469 m to stop from 108 km/h in berth L.1")));
}

TEST(built_in, a_crossing_just_after_a_point_has_no_room_for_its_warning) {
  EXPECT_THAT(advice(loop_line({{"S1: 1200", "S1: 2900"}})),
              ElementsAre(StartsWith(
                  "crossing-warning: crossing X1 lies 100 m after P1, and its warning takes 750 m")));
}

Scenario unsignalled_crossover(const Edits& edits = {}) {
  Scenario scenario = example_layout("crossover", edits);
  scenario.interlocking.reset();
  for (Box& box : scenario.network.boxes) box.clearance = box.shape() == Shape::fork ? 5 : 0;
  return scenario;
}

TEST(built_in, flank_protection_is_suggested_for_a_crossover) {
  EXPECT_THAT(advice(unsignalled_crossover()),
              ElementsAre(HasSubstr(R"(add "flank: {F2: {P2: S2}}" to point P1)"),
                          HasSubstr(R"(add "flank: {S2: {P1: F2}}" to point P2)")));
  EXPECT_THAT(advice(unsignalled_crossover({{"[F2, Link]", "[F2, Link], flank: {F2: {P2: S2}}"}})),
              ElementsAre(HasSubstr("to point P2")));
}

TEST(built_in, a_flank_point_locked_towards_the_train_fails) {
  EXPECT_THAT(errors(unsignalled_crossover({{"[F2, Link]", "[F2, Link], flank: {F2: {P2: Link}}"}})),
              ElementsAre(StartsWith("flank-setting: the flank of P1 locks P2 to Link")));
}

TEST(built_in, flank_protection_is_suggested_for_a_route) {
  EXPECT_THAT(advice(example_layout("crossover", {{", flank: {P1: F2}", ""}})),
              ElementsAre(HasSubstr(R"(route Slow at P2; add "P1: F2")")));
}

TEST(built_in, a_routes_overlap_is_what_it_proves_clear_past_its_exit_signal) {
  const auto about_r1 = Contains(StartsWith("route-overlap: route R1 proves 0 m clear past S3"));
  EXPECT_THAT(advice(example_layout("double-junction")), about_r1);
  EXPECT_THAT(advice(example_layout("double-junction", {{"[D1, D2]", "[D1, D2, D3]"}})),
              testing::Not(Contains(HasSubstr("route R1 "))));
}

TEST(control_table, clear_must_have_every_segment_of_the_route) {
  EXPECT_THAT(errors(example_layout("crossover", {{"[F1, F2, F3]", "[F1, F2]"}})),
              ElementsAre(R"(clear-table: route Fast runs over F3; add it to "clear")"));
}

TEST(control_table, points_must_have_every_point_of_the_route) {
  EXPECT_THAT(errors(example_layout("crossover", {{"points: {P2: S2}, ", ""}, {"release: {P2: S3}, ", ""}})),
              ElementsAre(R"(point-table: route Slow runs over P2; add "P2: S2" to "points")"));
}

TEST(control_table, a_point_must_be_released_on_its_route) {
  EXPECT_THAT(
      errors(example_layout("crossover", {{"release: {P1: F2}", "release: {P1: S3}"}})),
      ElementsAre(StartsWith("release-table: route Fast releases P1 on S3, which is not on the route")));
  EXPECT_THAT(errors(example_layout("crossover", {{"release: {P1: F2}, ", ""}})),
              ElementsAre(StartsWith("release-table: route Fast never releases P1")));
  EXPECT_THAT(errors(example_layout("crossover", {{"release: {P1: F2}", "release: {P1: F2, P2: F2}"}})),
              ElementsAre(StartsWith("release-table: route Fast releases P2, which it does not lock")));
  EXPECT_THAT(errors(example_layout("crossover", {{"release: {P1: F2}", "release: {P1: FastOut}"}})),
              ElementsAre());
}

TEST(control_table, different_routes_from_one_signal_must_differ_in_a_point) {
  EXPECT_THAT(
      errors(example_layout("terminus", {{"Home, points: {P1: South}", "Home, points: {P1: North}"}})),
      Contains(StartsWith("route-table: routes InNorth and InSouth take different track from Home")));
}

TEST(control_table, routes_that_release_differently_must_differ_in_a_point) {
  const std::string twin =
      "routes:\n  - {id: Twin, signal: Home, points: {P1: North}, clear: [Approach, Throat, North], ";
  EXPECT_THAT(errors(example_layout("terminus", {{"routes:", twin + "release: {P1: Throat}}"}})),
              ElementsAre(StartsWith("lock-table: routes InNorth and Twin from Home")));
}

TEST(control_table, a_trailing_point_that_lies_wrong_is_left_to_the_search) {
  EXPECT_THAT(errors(example_layout("crossover", {{"points: {P2: S2}", "points: {P2: Link}"}})),
              ElementsAre());
}

TEST(control_table, a_stray_segment_breaks_continuity) {
  EXPECT_THAT(errors(example_layout("crossover", {{"[F1, F2, F3]", "[F1, F2, F3, S1]"}})),
              ElementsAre(StartsWith("route-continuity: S1 does not join up with the rest of route Fast")));
  EXPECT_THAT(errors(example_layout("crossover", {{"[F1, F2, F3]", "[F1, F2, F3, Link, FastOut]"}})),
              ElementsAre());
}

TEST(control_table, an_entrance_needs_a_signal) {
  EXPECT_THAT(
      errors(example_layout("crossover", {{"from: SlowIn, to: S1", "from: S1, to: S2"}})),
      ElementsAre("unguarded: trains that enter at Slow.west meet no signal; add one from SlowIn to S1"));
}

TEST(control_table, a_route_may_not_run_against_a_one_way_segment) {
  EXPECT_THAT(errors(example_layout("crossover", {{"speed: 40, direction: ab", "speed: 40, direction: ba"}})),
              ElementsAre("direction: route Across runs ab over Link, which allows only ba"));
}

TEST(control_table, a_route_may_not_hold_its_own_signal_at_red) {
  EXPECT_THAT(errors(example_layout("terminus", {{"signal: Home,", "signal: Home, red: [Home],"}})),
              ElementsAre(StartsWith("red-table: route InNorth")));
}

TEST(control_table, a_route_must_be_long_enough_to_stop_in) {
  const std::string type =
      "train_types: [{id: coal, length: 90, max_speed: 80, acceleration: 0.2, service_brake: 0.05, "
      "brake_delay: 10, ";
  EXPECT_THAT(errors(example_layout("terminus", {{"routes:", type + "emergency_brake: 0.1}]\nroutes:"}})),
              Contains(StartsWith("route-braking: a train of type coal needs 728 m to stop from 40 km/h, and "
                                  "route InNorth is 700 m")));
  EXPECT_THAT(errors(example_layout("terminus", {{"routes:", type + "emergency_brake: 0.11}]\nroutes:"}})),
              ElementsAre());
}

}  // namespace
}  // namespace railmesh::rules
