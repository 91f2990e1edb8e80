#include "tests/lines.hpp"

namespace railmesh::test {
namespace {

using Names = std::vector<std::string>;

std::vector<Names> hops_of(const std::string& text, std::string_view train) {
  const Scenario scenario = parse_scenario(text);
  const Plan plan = make_plan(scenario);
  std::vector<Names> hops;
  for (const Hop& hop : std::span(plan[*scenario.trains.named(train)].hops).subspan(1)) {
    Names& takes = hops.emplace_back();
    for (const SegmentId segment : hop.takes) takes.push_back(scenario[segment].name);
  }
  return hops;
}

std::string refusal_of(const std::string& text) {
  try {
    make_plan(parse_scenario(text));
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string shuttles(const Names& starts) {
  std::string text = kOneLoop + "until: 2000\ntrains:\n";
  for (const std::string& start : starts) {
    const bool up = start == "L.2" || start[0] == 'B';
    text += "  - {id: T" + start + ", type: dmu, start: " + start +
            ", repeat: true, stops: " + (up ? "[A.1, B.1]}\n" : "[B.1, A.1]}\n");
  }
  return text;
}

TEST(planner, each_heading_gets_its_own_loop_track_and_asks_for_the_berth_first) {
  EXPECT_THAT(hops_of(kMeet, "Down"), ElementsAre(Names{"L.1", "S1"}, Names{"B.1", "S2"}));
  EXPECT_THAT(hops_of(kMeet, "Up"), ElementsAre(Names{"L.2", "S2"}, Names{"A.2", "S1"}));
}

TEST(planner, a_hop_runs_on_past_a_loop_that_is_too_short) {
  const std::string text = kOneLoop + "trains: [{id: Goods, type: freight, start: A.1, stops: [B.1]}]";
  EXPECT_THAT(hops_of(text, "Goods"), ElementsAre(Names{"L.1", "B.1", "S1", "S2"}));
}

TEST(planner, a_hop_runs_to_a_reversal_on_the_open_line_and_back) {
  const std::string text = kOneLoop + "trains: [{id: T, type: dmu, start: A.1, stops: [S2, A.1]}]";
  EXPECT_THAT(hops_of(text, "T"), ElementsAre(Names{"L.1", "S1"}, Names{"L.2", "S2"}, Names{"A.1", "S1"}));
  EXPECT_THAT(Day(text), EndsWell());
}

TEST(planner, trains_that_end_at_one_station_get_a_platform_each) {
  const Day day(
      kOneLoop +
      "trains: [{id: T1, type: dmu, start: A.1, stops: [B]}, {id: T2, type: dmu, start: A.2, stops: [B]}]");
  EXPECT_THAT(day.plan.deadlocks, IsEmpty());
  EXPECT_THAT(day, EndsWell());
}

TEST(planner, a_ring_of_four_berths_takes_three_trains_and_is_named_with_four) {
  EXPECT_THAT(Day(shuttles({"A.1", "L.1", "B.1"})).plan.deadlocks, IsEmpty());
  const Day full(shuttles({"A.1", "L.1", "B.1", "L.2"}));
  ASSERT_EQ(full.plan.deadlocks.size(), 1);
  EXPECT_THAT(full.plan.deadlocks[0].text, HasSubstr("ring L.1, B.1, L.2, A.1"));
  EXPECT_EQ(full.outcome.verdict, Verdict::stuck);
}

TEST(planner, a_train_that_ends_where_another_must_pass_waits_for_it_under_any_delay) {
  const Day day(kOneLoop + R"(trains:
  - {id: Stays, type: dmu, start: A.1, stops: [S2]}
  - {id: Late, type: dmu, start: B.1, depart: 9000, stops: [A.2]})");
  EXPECT_TRUE(day.plan.imposes_order);
  EXPECT_THAT(day, EndsWell());
  EXPECT_GT(day.entered("Stays", "S2"), day.entered("Late", "L.2"));
}

TEST(planner, a_segments_order_makes_the_earlier_train_wait) {
  const Day day(replaced(replaced(kMeet, "speed: 80}", "speed: 80, order: [Down, Up]}"), "start: A.1",
                         "depart: 600, start: A.1"));
  EXPECT_THAT(day, EndsWell());
  EXPECT_GT(day.entered("Up", "S2"), day.entered("Down", "B.1"));
}

TEST(planner, orders_that_contradict_each_other_are_a_deadlock) {
  const std::string text = replaced(replaced(kMeet, "speed: 80}", "speed: 80, order: [Down, Up]}"),
                                    "speed: 100,", "speed: 100, order: [Up, Down],");
  EXPECT_THAT(Day::rules(make_plan(parse_scenario(text)).deadlocks), ElementsAre("deadlock"));
}

TEST(planner, a_train_parked_for_good_in_the_way_is_named) {
  const Day day(kOneLoop +
                "trains: [{id: Moves, type: dmu, start: A.1, stops: [B.1]}, {id: Parked, type: dmu, start: "
                "B.1, stops: []}]");
  ASSERT_EQ(day.plan.deadlocks.size(), 1);
  EXPECT_THAT(day.plan.deadlocks[0].text, HasSubstr("Moves waits for B.1, where Parked stays"));
  EXPECT_EQ(day.outcome.verdict, Verdict::stuck);
}

TEST(planner, a_shuttle_that_never_lets_go_of_its_platform_is_in_the_way_too) {
  const Day day(kOneLoop + R"(until: 3000
trains:
  - {id: Shuttle, type: dmu, start: A.1, stops: [Moor, A.1], repeat: true}
  - {id: Visitor, type: dmu, start: B.1, stops: [A.1, B.1]})");
  EXPECT_THAT(Day::rules(day.plan.deadlocks), ElementsAre("deadlock"));
  EXPECT_EQ(day.outcome.verdict, Verdict::stuck);
}

TEST(planner, a_train_longer_than_its_platform_reverses_on_the_point_and_raises_no_dispute) {
  const Day day(kOneLoop + "trains: [{id: Goods, type: freight, start: A.1, stops: [L.1, A.2]}]");
  EXPECT_THAT(day, EndsWell());
  EXPECT_THAT(day.outcome.alarms, IsEmpty());
}

TEST(planner, a_train_that_fills_its_segment_and_reverses_there_locks_the_point_behind_it) {
  const std::string line =
      replaced(kOneLoop, "id: L.2, length: 300,", "id: L.2, length: 550, halts: {Here: 540},");
  EXPECT_THAT(Day(line + "trains: [{id: Goods, type: freight, start: L.2, stops: [Here, B.1]}]"), EndsWell());
}

TEST(planner, a_first_stop_where_the_train_stands_is_made_at_once) {
  const Day day(kOneLoop + "trains: [{id: T, type: dmu, start: A.1, depart: 100, stops: [A]}]");
  EXPECT_THAT(day, EndsWell());
  EXPECT_NEAR(day.outcome.simulated, 100, 0.1);
}

TEST(planner, impossible_journeys_are_refused_with_their_line) {
  EXPECT_THAT(refusal_of(replaced(kOneTrain, "speed: 80}", "speed: 80, direction: ba}")),
              AllOf(HasSubstr("scenario.yaml:26"), HasSubstr("cannot get from L to B.1")));
  EXPECT_THAT(refusal_of(replaced(kOneTrain, "speed: 80}", "speed: 80, gradient: -60}")),
              HasSubstr("cannot be stopped on the descent of S2"));
  EXPECT_THAT(refusal_of(replaced(kOneTrain, "speed: 80}", "speed: 80, gradient: 90}")),
              HasSubstr("cannot start on the climb of S2"));
  EXPECT_THAT(refusal_of(replaced(kOneTrain, "id: B.1, length: 700", "id: B.1, length: 15")),
              HasSubstr("too short"));
  EXPECT_THAT(
      refusal_of(kOneLoop +
                 "until: 10\ntrains: [{id: T, type: dmu, start: A.1, stops: [A, A.1], repeat: true}]"),
      HasSubstr("hardly moves"));
}

TEST(planner, a_flank_point_is_locked_away_before_the_train_passes) {
  const Day day(replaced(kOneTrain, "b: [L.1, L.2]}", "b: [L.1, L.2], flank: {L.1: {PB: B.2}}}"));
  EXPECT_THAT(day, EndsWell());
  const auto throws = day.all<PointMoved>();
  const auto away = std::ranges::find_if(throws, [&](const auto& one) {
    return day.scenario[one.second.box].name == "PB" && one.second.lies == 1;
  });
  ASSERT_NE(away, throws.end());
  EXPECT_LT(away->first, day.entered("Down", "L.1"));
}

std::string ladder(const std::string& trains) {
  return R"(
railmesh: 1
settings: {clearance: 40, overlap: 10}
segments: [{id: In, length: 900}, {id: Link, length: 15}, {id: Y1, length: 300}, {id: Y2, length: 300}, {id: Y3, length: 300}]
boxes:
  - {id: W, kind: portal, b: In}
  - {id: P, kind: point, a: In, b: [Y1, Link]}
  - {id: Q, kind: point, a: Link, b: [Y2, Y3], clearance: 10}
  - {id: e1, kind: buffer, a: Y1}
  - {id: e2, kind: buffer, a: Y2}
  - {id: e3, kind: buffer, a: Y3}
train_types: [{id: long, length: 274, max_speed: 40, acceleration: 0.8}]
trains: )" +
         trains;
}

// Shows SAFE-20.
TEST(planner, a_clearance_goes_on_over_a_point_that_fans_out_further) {
  const Scenario scenario = parse_scenario(ladder("[{id: T, type: long, start: Y3, stops: [W]}]"));
  EXPECT_EQ(scenario[*scenario.network.segments.named("Y3")].clear_from(Heading::ab), 25);
  EXPECT_THAT([&] { make_plan(scenario); },
              testing::ThrowsMessage<InputError>(HasSubstr(
                  "cannot start on Y3: it needs 275.5 m clear of the points, and the segment has 275 m")));
}

TEST(planner, a_train_that_ends_foul_of_a_point_keeps_others_off_it) {
  const Day day(
      ladder("[{id: T, type: long, start: W, stops: [Y2]}, {id: U, type: long, start: W, depart: 400, stops: "
             "[Y1]}]"));
  EXPECT_THAT(day.plan.deadlocks, testing::Not(IsEmpty()));
  EXPECT_THAT(Day::rules(day.outcome.violations), ElementsAre("deadlock"));
}

TEST(planner, a_long_overlap_does_not_keep_a_train_from_its_halt) {
  const Day day(R"(
railmesh: 1
settings: {overlap: 150}
segments: [{id: S, length: 1000, halts: {H: 995}}]
boxes: [{id: W, kind: portal, b: S}, {id: End, kind: buffer, a: S}]
trains: [{id: T, type: dmu, start: W, stops: [H]}])" +
                std::string(kTypes));
  EXPECT_THAT(day, EndsWell());
  EXPECT_GT(day.all<TrainMoved>().back().second.head, 950);
}

}  // namespace
}  // namespace railmesh::test
