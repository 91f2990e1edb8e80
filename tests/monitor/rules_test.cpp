// Each rule on its own, shown the events that no working controller would cause.

#include "monitor/monitor.hpp"
#include "tests/lines.hpp"

namespace railmesh::test {
namespace {

constexpr TrainId kDown{0};
constexpr TrainId kUp{1};

class monitor_rule : public testing::Test {
 protected:
  [[nodiscard]] SegmentId segment(std::string_view name) const {
    return *scenario_.network.segments.named(name);
  }
  [[nodiscard]] BoxId box(std::string_view name) const { return *scenario_.network.boxes.named(name); }

  // The violations that follow from this event. No train is in service, so none is of consistency.
  std::string see(Seconds time, const Event& event) {
    monitor_.see(time, event);
    std::string said;
    for (const Finding& finding : monitor_.judge(time)) said += finding.rule + ": " + finding.text;
    return said;
  }
  std::string at(Seconds time, TrainId train, std::string_view place, Metres head, double kmh = 0) {
    return see(
        time,
        TrainMoved{train, {segment(place)}, head, train == kDown ? Heading::ab : Heading::ba, from_kmh(kmh)});
  }

  Scenario scenario_ =
      parse_scenario(replaced(kMeet, "[L, B.1]", "[Moor, L, B.1]") + "settings: {clearance: 40}");
  Monitor monitor_{scenario_, 0};
};

// Shows SAFE-20.
TEST_F(monitor_rule, two_trains_on_different_branches_may_not_both_be_within_the_clearance) {
  EXPECT_EQ(at(0, kDown, "L.1", 81), "");
  EXPECT_EQ(at(1, kUp, "L.2", 41), "");
  EXPECT_EQ(at(2, kUp, "L.2", 40), "fouling: Up and Down are both within the clearance of point P1");
}

TEST_F(monitor_rule, a_rear_at_the_fouling_point_is_clear) {
  at(0, kDown, "L.1", 60);
  at(1, kDown, "L.1", 82);
  EXPECT_EQ(at(2, kUp, "L.2", 10), "");
}

TEST_F(monitor_rule, a_road_gets_its_full_warning) {
  see(100, RoadChanged{box("X"), RoadState::warning});
  see(116, RoadChanged{box("X"), RoadState::closed});
  EXPECT_EQ(at(120, kDown, "S1", 2000),
            "crossing: Down is on crossing X of S1, which has given only 20 s of warning");
  at(121, kDown, "A.1", 100);
  EXPECT_EQ(at(127, kUp, "S1", 2000), "");
}

TEST_F(monitor_rule, a_road_that_the_operator_has_closed_stays_shut_until_the_next_order) {
  see(0, Commanded{Verb::close, box("X"), Effect::in_force});
  see(1, Commanded{Verb::restore_automatic, box("X"), Effect::given});
  EXPECT_EQ(see(2, RoadChanged{box("X"), RoadState::open}), "");
  see(3, Commanded{Verb::close, box("X"), Effect::in_force});
  EXPECT_EQ(see(4, RoadChanged{box("X"), RoadState::open}),
            "crossing: X has opened its road, which the operator keeps closed");
}

TEST_F(monitor_rule, only_a_train_that_held_a_blocked_segment_enters_it) {
  see(0, Commanded{Verb::block, segment("S1"), Effect::in_force, {}, {kUp}});
  EXPECT_EQ(at(1, kUp, "S1", 3900), "");
  at(2, kUp, "A.2", 100);
  EXPECT_EQ(at(3, kDown, "S1", 100), "blocked: Down has entered S1, which is blocked");
}

TEST_F(monitor_rule, a_holder_that_has_let_go_of_a_blocked_segment_does_not_enter_it) {
  see(0, Commanded{Verb::block, segment("S1"), Effect::in_force, {}, {kUp}});
  monitor_.see(1, kUp, true, {});
  EXPECT_THAT(at(2, kUp, "S1", 3900), HasSubstr("blocked: Up"));
}

TEST_F(monitor_rule, a_block_ends_as_the_unblock_is_given) {
  see(0, Commanded{Verb::block, segment("S1"), Effect::in_force});
  see(1, Commanded{Verb::unblock, segment("S1"), Effect::given});
  EXPECT_EQ(at(2, kDown, "S1", 100), "");
}

TEST_F(monitor_rule, a_held_train_slows_down_and_then_stands) {
  at(0, kDown, "S1", 100, 80);
  at(0, kUp, "S2", 2900, 60);
  for (const TrainId train : {kDown, kUp}) see(10, Commanded{Verb::hold, train, Effect::in_force});
  EXPECT_EQ(at(30, kDown, "S1", 600, 40), "");
  EXPECT_EQ(at(50, kDown, "S1", 700), "");
  EXPECT_EQ(at(60, kDown, "S1", 701, 1), "held: Down moves although it is held");
  EXPECT_EQ(at(100, kUp, "S2", 1200, 60), "held: Up runs on although it is held");
}

// Shows SAFE-19, as does the next.
TEST_F(monitor_rule, a_temporary_limit_binds_once_a_train_has_had_time_to_brake) {
  see(0, Commanded{Verb::limit, segment("S1"), Effect::in_force, from_kmh(20)});
  EXPECT_EQ(at(20, kDown, "S1", 500, 60), "");
  EXPECT_EQ(at(50, kDown, "S1", 700, 25), "");
  EXPECT_EQ(at(60, kDown, "S1", 800, 26),
            "overspeed: Down runs at 26 km/h on S1, where a temporary limit is 20");
}

TEST_F(monitor_rule, a_train_must_hear_of_a_limit_soon_after_its_radio_is_back) {
  see(0, FaultChanged{FaultKind::partition, kDown, true});
  see(1, Commanded{Verb::limit, segment("S1"), Effect::accepted, from_kmh(20), {kDown}});
  EXPECT_EQ(at(500, kDown, "S1", 500, 60), "");
  see(600, FaultChanged{FaultKind::partition, kDown, false});
  EXPECT_EQ(at(650, kDown, "S1", 700, 60), "");
  EXPECT_THAT(at(690, kDown, "S1", 900, 60), HasSubstr("temporary limit"));
}

TEST_F(monitor_rule, trains_take_a_segment_in_its_planned_order) {
  see(0, OrderPlanned{segment("S1"), {kDown, kUp, kUp, kDown}});
  for (const TrainId train : {kDown, kUp}) {
    EXPECT_EQ(at(1, train, "S1", 500), "");
    at(2, train, train == kDown ? "A.1" : "A.2", 300);
  }
  EXPECT_EQ(at(3, kDown, "S1", 500), "order: Down has entered S1 before Up, which is planned to go first");
}

TEST_F(monitor_rule, a_train_that_comes_straight_back_to_where_it_began_takes_no_turn) {
  at(0, kDown, "S1", 500);
  see(0, OrderPlanned{segment("S1"), {kUp, kDown}});
  at(1, kDown, "A.1", 300);
  EXPECT_EQ(at(2, kDown, "S1", 500), "");
}

TEST_F(monitor_rule, a_train_calls_at_its_stop_and_stays_for_the_dwell) {
  at(0, kDown, "S1", 2910);
  EXPECT_EQ(see(0, Called{kDown, 0}), "");
  EXPECT_EQ(see(20, Called{kDown, 0, true}), "stop: Down leaves Moor after 20 s, where its dwell is 30 s");
  at(30, kUp, "S2", 50);
  EXPECT_EQ(see(30, Called{kUp, 0}), "stop: Up calls at L, but does not stand there");
}

TEST_F(monitor_rule, a_halt_reaches_a_trains_length_and_fifty_metres) {
  at(0, kDown, "S1", 2900);
  EXPECT_EQ(see(0, Called{kDown, 0}), "stop: Down calls at Moor, but does not stand there");
}

}  // namespace
}  // namespace railmesh::test
