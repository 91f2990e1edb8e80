#include "monitor/monitor.hpp"

#include "tests/lines.hpp"

namespace railmesh::test {
namespace {

const Finding& violation_of(const Day& day, const std::string& rule) {
  static const Finding kNone{.text = "no such violation"};
  const auto found = std::ranges::find(day.outcome.violations, rule, &Finding::rule);
  return found == day.outcome.violations.end() ? kNone : *found;
}

TEST(monitor, sees_a_runaway_collide) {
  const Day day(kOneLoop + R"(trains:
  - {id: Loose, type: dmu, start: A.1, depart: 9000, stops: [B.1]}
  - {id: Standing, type: dmu, start: L.1, depart: 9000, stops: [B.2]}
faults: [{at: 10, kind: runaway, target: Loose}])");
  EXPECT_EQ(day.outcome.verdict, Verdict::unsafe);
  EXPECT_EQ(violation_of(day, "collision").text, "Loose and Standing are both on L.1");
  EXPECT_EQ(violation_of(day, "collision").time, day.entered("Loose", "L.1"));
  EXPECT_EQ(violation_of(day, "crossing").text, "Loose is on crossing X of S1, which is not closed");
  EXPECT_EQ(violation_of(day, "consistency").text, "Loose is on S1 with no reservation at PA");
}

TEST(monitor, sees_a_point_move_under_a_train) {
  const Seconds on_point = Day(kOneTrain).entered("Down", "L.1") + 1;
  const Day day(kOneTrain + "faults: [{at: " + std::to_string(on_point) +
                ", kind: point_moves, target: P1}]");
  EXPECT_EQ(violation_of(day, "derailment").text, "Down is on point P1, which is moving");
}

TEST(monitor, sees_a_train_run_through_a_point_and_past_a_buffer_stop) {
  const std::string runaway = "faults: [{at: 0, kind: runaway, target: Down}]";
  const std::string waiting = replaced(kOneTrain, "start: A.1", "depart: 9000, start: A.1");
  EXPECT_THAT(violation_of(Day(waiting + runaway), "derailment").text, HasSubstr("past buffer stop EB1"));
  EXPECT_THAT(violation_of(Day(replaced(waiting, "start: A.1", "start: A.2") + runaway), "derailment").text,
              HasSubstr("PA, which lies against it"));
}

TEST(monitor, sees_overspeed_and_a_run_against_the_direction) {
  const std::string line =
      replaced(kOneLoop, "id: L.1, length: 300, speed: 60", "id: L.1, length: 300, speed: 20, direction: ba");
  const Day day(line +
                "trains: [{id: T, type: dmu, start: A.1, depart: 9000, stops: [B.1]}]\nfaults: [{at: 0, "
                "kind: runaway, target: T}]");
  EXPECT_EQ(violation_of(day, "overspeed").text, "T runs at 40 km/h on L.1, where its limit is 20");
  EXPECT_EQ(violation_of(day, "direction").text, "T runs against the direction of L.1");
}

TEST(monitor, sees_a_train_believe_a_forged_grant) {
  const Day day(
      replaced(kMeet, "[L, B.1]", "[{at: Moor, dwell: 900}, B.1]") +
      "faults: [{at: 0, kind: box_grants_all, target: P1}, {at: 0, kind: box_grants_all, target: PA}]");
  EXPECT_THAT(violation_of(day, "consistency").text,
              HasSubstr("Up believes that it holds A.2, S1 at PA, which has A.2 on record"));
  EXPECT_EQ(violation_of(day, "collision").text, "Up and Down are both on S1");
}

class SkewedReports : public testing::Test {
 protected:
  void train_says(Seconds time, std::uint32_t sequence, const Claims& held) {
    const Link link{.box = box_, .version = {1, sequence}, .held = held};
    monitor_.see(time, TrainId{0}, true, {&link, 1});
  }
  void box_says(Seconds time, std::uint32_t sequence, const Claims& held) {
    const Record record{.version = {1, sequence}, .held = held};
    monitor_.see(time, box_, true, {&record, 1});
  }

  Scenario scenario_ = parse_scenario(kOneTrain);
  BoxId box_ = *scenario_.network.boxes.named("P1");
  Claims segment_{.reserved = {Direction::ab}};
  Monitor monitor_{scenario_, 5};
};

TEST_F(SkewedReports, a_grant_that_is_reported_late_is_no_violation) {
  box_says(0, 1, {});
  train_says(1, 2, segment_);
  train_says(100, 2, segment_);
  EXPECT_THAT(monitor_.judge(100), IsEmpty());
  box_says(101, 2, segment_);
  EXPECT_THAT(monitor_.judge(200), IsEmpty());
}

TEST_F(SkewedReports, a_release_that_the_train_reports_late_is_no_violation) {
  train_says(0, 2, segment_);
  box_says(1, 3, {});
  box_says(50, 3, {});
  EXPECT_THAT(monitor_.judge(50), IsEmpty());
  train_says(51, 3, {});
  EXPECT_THAT(monitor_.judge(100), IsEmpty());
}

TEST_F(SkewedReports, a_box_whose_version_the_train_never_sent_is_not_excused) {
  train_says(0, 2, segment_);
  box_says(1, 3, {});
  train_says(50, 2, segment_);
  box_says(50, 3, {});
  EXPECT_THAT(Day::rules(monitor_.judge(50)), ElementsAre("consistency"));
}

TEST_F(SkewedReports, a_belief_that_both_sides_keep_contradicting_is_reported_once) {
  for (const Seconds time : {0, 10, 20, 30}) {
    train_says(time, 2, segment_);
    box_says(time, 2, {});
    EXPECT_EQ(monitor_.judge(time).size(), time == 10 ? 1 : 0);
  }
}

}  // namespace
}  // namespace railmesh::test
