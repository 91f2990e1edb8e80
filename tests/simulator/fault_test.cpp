#include <fmt/core.h>

#include "simulator/trace.hpp"
#include "tests/lines.hpp"

namespace railmesh::test {
namespace {

std::string trace_of(const Day& day) {
  std::string trace;
  for (const auto& [time, event] : day.events)
    trace += simulator::trace_line(day.scenario, time, event) + "\n";
  return trace;
}

TEST(simulator, one_seed_gives_one_trace) {
  const std::string text = kMeet + "radio: {loss: 0.3, duplicate: 0.1, jitter: 2}";
  EXPECT_THAT(Day(text, 7), EndsWell());
  EXPECT_EQ(trace_of(Day(text, 7)), trace_of(Day(text, 7)));
  EXPECT_NE(trace_of(Day(text, 7)), trace_of(Day(text, 8)));
}

TEST(simulator, reaching_until_is_ok_only_if_every_train_could_go_on) {
  const Day waiting(kMeet + "until: 300\nfaults: [{at: 0, kind: crash, target: P2, for: 20000}]");
  EXPECT_EQ(waiting.outcome.verdict, Verdict::ok);
  EXPECT_EQ(waiting.outcome.simulated, 300);
  const Day dead(kMeet + "until: 300\nfaults: [{at: 0, kind: crash, target: P2}]");
  EXPECT_EQ(dead.outcome.verdict, Verdict::stuck);
  EXPECT_THAT(dead.outcome.violations.back().text, HasSubstr("waits for an answer from P2"));
}

TEST(faults, every_node_survives_a_crash_after_any_number_of_effects_all_through_a_meet) {
  for (const char* node : {"P1", "X", "Down"}) {
    for (int effects = 0; effects < 4; ++effects) {
      std::string faults;
      for (int at = effects; at < 600; at += 9)
        faults += fmt::format("  - {{at: {}, kind: crash, target: {}, for: 4, after_effects: {}}}\n", at,
                              node, effects);
      EXPECT_THAT(Day(kMeet + "faults:\n" + faults), EndsWell()) << node << " after " << effects;
    }
  }
}

// Shows SAFE-10.
TEST(faults, a_wiped_box_is_commissioned_with_the_grants_that_trains_still_believe) {
  const Day day(kMeet + "faults: [{at: 30, kind: wipe, target: P1}]");
  EXPECT_THAT(day, EndsWell());
  EXPECT_THAT(Day::rules(day.outcome.alarms), Contains("not-commissioned"));
  EXPECT_GT(day.entered("Down", "L.1"), 330);
  EXPECT_GT(day.entered("Up", "S1"), day.entered("Down", "L.1"));
}

TEST(faults, a_wiped_crossing_stays_closed_until_it_is_commissioned) {
  const Day day(replaced(kOneTrain, "start: A.1", "depart: 1000, start: A.1") +
                "faults: [{at: 10, kind: wipe, target: X}]");
  const auto states = day.all<RoadChanged>();
  EXPECT_EQ(states[0].first, 10);
  EXPECT_EQ(states[2].second.state, RoadState::open);
  EXPECT_EQ(states[2].first, 310);
}

TEST(faults, a_train_can_be_wiped_at_any_time_even_along_with_a_box) {
  for (int at = 0; at < 480; at += 23) {
    EXPECT_THAT(
        Day(kMeet +
            fmt::format(
                "faults: [{{at: {0}, kind: wipe, target: Down}}, {{at: {0}, kind: wipe, target: P2}}]", at)),
        EndsWell())
        << at;
  }
}

// Shows SAFE-6.
TEST(faults, a_false_pulse_near_a_train_keeps_the_track_until_the_operator_releases_it) {
  const Day day(kMeet + "faults: [{at: 100, kind: sensor_pulse, target: P1}]");
  EXPECT_THAT(day, EndsWell());
  ASSERT_THAT(Day::rules(day.outcome.alarms), ElementsAre("sensor-disagreement"));
  EXPECT_GT(day.entered("Up", "S1"), *day.outcome.alarms[0].time + 300);
}

TEST(faults, a_box_with_a_full_disk_grants_nothing_and_says_why) {
  const Day day(replaced(kOneTrain, "start: A.1", "depart: 100, start: A.1") +
                "faults: [{at: 10, kind: disk_full, target: P1, for: 900}]");
  EXPECT_THAT(day, EndsWell());
  EXPECT_THAT(Day::rules(day.outcome.alarms), ElementsAre("journal-failure"));
  EXPECT_GT(day.entered("Down", "S1"), 910);
}

TEST(faults, a_wall_clock_that_jumps_sends_no_train_off_early) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    const Day day(replaced(kOneTrain, "start: A.1", "depart: 500, start: A.1") +
                      "faults: [{at: 1, kind: clock_drift, target: Down, for: 600}]",
                  seed);
    EXPECT_THAT(day, EndsWell());
    EXPECT_GT(day.entered("Down", "S1"), 500);
  }
}

}  // namespace
}  // namespace railmesh::test
