// Small lines on which release 1.0 was unsafe, with what must happen on each.

#include "formats/files.hpp"
#include "tests/lines.hpp"

namespace railmesh::test {
namespace {

std::string text_of(const std::string& name) {
  return read_text("tests/cases/safety/" + name + ".yaml");
}

// When the train first moved after this time, or infinity.
Seconds set_off_after(const Day& day, Seconds time) {
  for (const auto& [at, moved] : day.all<TrainMoved>()) {
    if (at > time && moved.speed > 0) return at;
  }
  return kInfinity;
}

// Shows SAFE-17.
TEST(safety_cases, a_life_is_not_taken_for_an_earlier_one_when_its_witness_is_wiped_too) {
  for (std::uint64_t seed = 1; seed <= 12; ++seed)
    EXPECT_THAT(Day(text_of("train-and-box-wiped"), seed), EndsWell()) << seed;
}

// Shows SAFE-18, as do the next four.
TEST(safety_cases, a_block_outlives_the_only_box_that_knew_it) {
  const Day day(text_of("wipe-after-block"));
  EXPECT_EQ(day.entered("T", "Bay"), kInfinity);
  EXPECT_THAT(Day::rules(day.outcome.violations), ElementsAre("deadlock"));
}

TEST(safety_cases, a_direction_outlives_the_only_box_that_knew_it) {
  const Day day(text_of("wipe-after-direction"));
  EXPECT_THAT(day, EndsWell());
  EXPECT_GT(day.entered("T", "Bay"), 2000);
}

TEST(safety_cases, a_hold_outlives_the_trains_journal) {
  const Day day(text_of("wipe-after-hold"));
  EXPECT_THAT(day, EndsWell());
  EXPECT_GE(set_off_after(day, 200), 3000);
}

TEST(safety_cases, a_withdrawal_outranks_the_trains_own_word) {
  EXPECT_THAT(Day(text_of("wipe-after-withdraw")), EndsWell());
}

TEST(safety_cases, a_manual_mode_outlives_the_crossings_journal) {
  const Day day(kOneTrain +
                R"(commands: [{at: 1, do: open, target: X}, {at: 2000, do: restore-automatic, target: X}]
faults: [{at: 5, kind: wipe, target: X}])");
  EXPECT_THAT(day, EndsWell());
  EXPECT_GT(day.entered("Down", "L.1"), 2000);
}

// Shows SAFE-19.
TEST(safety_cases, a_limit_reaches_a_train_that_was_off_the_radio) {
  const Day day(text_of("limit-in-radio-gap"));
  EXPECT_THAT(day, EndsWell());
  for (const auto& [time, moved] : day.all<TrainMoved>()) {
    if (time > 30 + 90) {
      EXPECT_LE(to_kmh(moved.speed), 20.01) << time;
    }
  }
}

TEST(safety_cases, commands_at_time_0_work) {
  EXPECT_THAT(Day(text_of("withdraw-at-time-0")), EndsWell());
  const Day blocked(text_of("block-at-time-0"));
  EXPECT_EQ(blocked.entered("T", "B"), kInfinity);
  EXPECT_THAT(blocked.outcome.alarms, IsEmpty());
}

// Shows SAFE-20.
TEST(safety_cases, a_train_does_not_wait_in_a_loop_whose_point_it_would_foul) {
  const std::string tight = text_of("tight-loop");
  const Day unaware(tight);
  EXPECT_LT(unaware.entered("Up", "L.2"), unaware.entered("Down", "S2"));
  const Day aware(tight + "settings: {clearance: 40}\n");
  EXPECT_THAT(aware, EndsWell());
  EXPECT_GT(aware.entered("Up", "S2"), aware.entered("Down", "S2"));

  const Day roomy(replaced(replaced(tight, "length: 286", "length: 380"), "length: 286", "length: 380") +
                  "settings: {clearance: 40}\n");
  EXPECT_THAT(roomy, EndsWell());
  EXPECT_LT(roomy.entered("Up", "S1"), roomy.entered("Down", "S2"));
}

TEST(safety_cases, a_train_that_cannot_be_kept_to_a_limit_is_refused) {
  const std::string text = text_of("slow-descent");
  EXPECT_THAT([&] { const Day day(text); },
              testing::ThrowsMessage<InputError>(
                  AllOf(HasSubstr("10 km/h on S"), HasSubstr("raise the limit to 14 km/h"))));
  const Day raised(replaced(text, "speed: 10", "speed: 14"));
  EXPECT_THAT(raised, EndsWell());
  EXPECT_LE(to_kmh(raised.top_speed_on("S")), 19);
}

TEST(safety_cases, a_temporary_limit_that_a_train_cannot_keep_bars_it_until_it_is_lifted) {
  const Day day(replaced(text_of("slow-descent"), "speed: 10", "speed: 40") +
                "commands: [{at: 0, do: limit, target: S, speed: 10}, {at: 500, do: limit, target: S}]");
  EXPECT_THAT(day, EndsWell());
  EXPECT_GT(day.entered("T", "S"), 500);
}

TEST(safety_cases, one_road_over_two_segments_does_not_stick) {
  const Day day(text_of("one-road-two-segments"));
  EXPECT_THAT(day.plan.deadlocks, IsEmpty());
  EXPECT_THAT(day, EndsWell());
}

TEST(safety_cases, a_flank_point_that_moves_is_a_violation) {
  EXPECT_THAT(Day::rules(Day(text_of("flank-point-moves")).outcome.violations), Contains("flank"));
}

TEST(safety_cases, a_shorter_confirmation_stops_a_train_short_of_a_point_that_has_lost_detection) {
  const std::string text = text_of("detection-lost-in-radio-gap");
  EXPECT_LT(Day(text).entered("T", "A"), 308);
  const Day day(text + "settings: {confirmation: 10}\n");
  EXPECT_THAT(day, EndsWell());
  EXPECT_GT(day.entered("T", "A"), 308);
}

TEST(safety_cases, neither_a_restart_nor_a_wipe_cuts_a_dwell_short) {
  const std::string text =
      replaced(kOneTrain, "[L, B.1]", "[{at: L, dwell: 1000}, B.1]") + "settings: {operator_delay: 1}\n";
  const auto stood_with = [&](const std::string& kind) {
    const Day day(text + "faults: [{at: 800, kind: " + kind + ", target: Down, for: 1}]");
    const auto calls = day.all<Called>();
    EXPECT_LT(calls.at(0).first, 500);
    return calls.at(1).first - calls.at(0).first;
  };
  EXPECT_THAT(stood_with("crash"), AllOf(testing::Ge(1000), testing::Le(1125)));
  EXPECT_GE(stood_with("wipe"), 1000);
}

TEST(safety_cases, a_train_that_fills_its_first_segment_has_one_link_to_each_box) {
  EXPECT_THAT(Day(R"(
railmesh: 1
segments: [{id: A, length: 42}, {id: B, length: 900}]
boxes:
  - {id: a, kind: buffer, b: A}
  - {id: J, kind: boundary, a: A, b: B}
  - {id: E, kind: portal, a: B}
  - {id: X, kind: crossing, across: {A: 38}}
  - {id: Y, kind: crossing, across: {B: 0}}
trains: [{id: T, type: dmu, start: A, stops: [E]}])" +
                  std::string(kTypes)),
              EndsWell());
}

TEST(safety_cases, a_train_that_has_left_by_a_portal_within_a_clearance_can_be_commissioned) {
  const Day day(R"(
railmesh: 1
segments: [{id: S, length: 900}, {id: A, length: 20}, {id: B, length: 300}]
boxes:
  - {id: s, kind: buffer, b: S}
  - {id: P, kind: point, a: S, b: [A, B], clearance: 40}
  - {id: E, kind: portal, a: A}
  - {id: b, kind: buffer, a: B}
trains: [{id: T, type: dmu, start: S, stops: [E]}, {id: U, type: dmu, start: B, depart: 900, stops: [S]}]
faults: [{at: 300, kind: wipe, target: T}, {at: 301, kind: wipe, target: P}])" +
                std::string(kTypes));
  EXPECT_THAT(day, EndsWell());
}

TEST(safety_cases, a_train_that_has_cancelled_the_hop_of_its_last_call_can_be_commissioned) {
  EXPECT_THAT(
      Day(replaced(kOneTrain, "[L, B.1]", "[A.1, B.1]") + R"(faults: [{at: 25, kind: wipe, target: Down}]
commands: [{at: 15, do: cancel, target: Down}, {at: 400, do: resume, target: Down}])"),
      EndsWell());
}

}  // namespace
}  // namespace railmesh::test
