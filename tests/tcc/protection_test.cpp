// Shows SAFE-15 and SAFE-16: the computer protects the train from its driver, and from its odometer.

#include "tcc/controller.hpp"
#include "tests/lines.hpp"

namespace railmesh::test {
namespace {

std::string with_bad_driver(const std::string& text, const std::string& train) {
  return text + "\nfaults: [{at: 0, kind: reckless_driver, target: " + train +
         "}, {at: 0, kind: odometry_drift, target: " + train + "}]\n";
}

// From the first warning of crossing X until the front is on it, and until the road opens again.
std::pair<Seconds, Seconds> warning_and_closure(const Day& day) {
  const auto states = day.all<RoadChanged>();
  const auto moves = day.all<TrainMoved>();
  const auto on_road = std::ranges::find_if(moves, [&](const auto& one) {
    return one.second.segments.back() == day.segment("S1") && one.second.head >= 1999.99;
  });
  return {on_road->first - states.front().first, states.back().first - states.front().first};
}

TEST(protection, a_reckless_driver_keeps_within_five_kmh_of_every_limit_and_makes_every_stop) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    const Day day(with_bad_driver(replaced(kOneTrain, "[L, B.1]", "[Moor, L, B.1]"), "Down"), seed);
    EXPECT_THAT(day, EndsWell());
    EXPECT_LE(day.top_speed_on("L.1"), from_kmh(65));
    EXPECT_THAT(day.top_speed_on("S2"), AllOf(testing::Gt(from_kmh(80)), testing::Le(from_kmh(85))));
  }
}

TEST(protection, satellite_fixes_narrow_the_position_and_a_receiver_that_jumps_or_is_lost_does_no_harm) {
  constexpr Metres kDegree = 111'319.5;  // of longitude, at the equator
  const Scenario scenario = parse_scenario(std::string(R"(
railmesh: 1
segments: [{id: S, length: 5566, direction: ab, halts: {Far: 5000}, coordinates: [[0, 0], [0, 0.05]]}]
boxes: [{id: A, kind: buffer, b: S}, {id: B, kind: buffer, a: S}]
trains: [{id: T, type: dmu, start: S, stops: [Far]}])") +
                                           kTypes);
  const Plan plan = make_plan(scenario);
  const tcc::Config config(scenario, plan, TrainId{0});
  tcc::Controller computer(config, tcc::seed(config));

  // The odometer counts 4% too much. Returns how unsure the computer then is.
  Metres run = 0;
  const auto run_1000_m = [&](std::optional<Metres> receiver_off_by) {
    for (int second = 0; second < 50; ++second) {
      run += 20;
      const Metres front = config.journey->start() + run;
      TrainReading reading{1.04 * run, 20};
      if (receiver_off_by) reading.fix = {{0, (front + *receiver_off_by) / kDegree}, 15};
      std::ignore = computer.handle({run / 20, run / 20}, reading, tcc::Tick{});
      const TrainStatus status = computer.status();
      EXPECT_THAT(front, AllOf(testing::Le(status.head), testing::Ge(status.head - status.uncertainty)));
    }
    return computer.status().uncertainty;
  };
  EXPECT_NEAR(run_1000_m(std::nullopt), 104, 1);
  const Metres with_fixes = run_1000_m(0);
  EXPECT_LT(with_fixes, 51);
  EXPECT_NEAR(run_1000_m(40), with_fixes + 104, 1);
  EXPECT_NEAR(run_1000_m(std::nullopt), with_fixes + 208, 1);
  EXPECT_TRUE(computer.alarms().none());
}

TEST(protection, a_reckless_freight_train_is_held_on_a_descent_of_twenty_per_mille) {
  std::string line = replaced(replaced(kOneLoop, "speed: 100,", "speed: 100, gradient: -20,"), "speed: 80}",
                              "speed: 80, gradient: -20}");
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    const Day day(
        with_bad_driver(line + "trains: [{id: Goods, type: freight, start: A.1, stops: [B.1]}]", "Goods"),
        seed);
    EXPECT_THAT(day, EndsWell());
    EXPECT_LE(day.top_speed_on("S1"), from_kmh(85));
  }
}

TEST(protection, a_reckless_driver_never_passes_a_point_that_is_not_confirmed) {
  const Day day(replaced(with_bad_driver(kOneTrain, "Down"), "faults: [",
                         "faults: [{at: 0, kind: point_lost_detection, target: P1, for: 2000}, "));
  EXPECT_THAT(day, EndsWell());
  EXPECT_GT(day.entered("Down", "L.1"), 2000);
  EXPECT_THAT(Day::rules(day.outcome.alarms), Contains("point-not-detected"));
}

TEST(protection, the_engine_is_blocked_until_the_departure_time) {
  const Day day(with_bad_driver(replaced(kOneTrain, "start: A.1", "depart: 500, start: A.1"), "Down"));
  for (const auto& [time, moved] : day.all<TrainMoved>()) EXPECT_TRUE(time >= 500 || moved.speed == 0);
  EXPECT_THAT(day, EndsWell());
}

TEST(protection, a_good_driver_stays_out_of_the_overlap_whichever_way_the_odometer_errs) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    const Day day(kOneTrain + "faults: [{at: 0, kind: odometry_drift, target: Down}]", seed);
    const TrainMoved last = day.all<TrainMoved>().back().second;
    EXPECT_THAT(last.head, AllOf(testing::Gt(570), testing::Le(700 - 50)));
  }
}

TEST(protection, a_train_whose_computer_dies_brakes_by_itself) {
  const Day day(kOneTrain +
                "faults: [{at: 0, kind: reckless_driver, target: Down}, {at: 60, kind: crash, target: Down, "
                "for: 600}]");
  const auto moves = day.all<TrainMoved>();
  const auto rest =
      std::ranges::find_if(moves, [](const auto& one) { return one.first > 60 && one.second.speed == 0; });
  EXPECT_LT(rest->first, 60 + kTrainWatchdog + 2 + from_kmh(105) / 1.1);
  EXPECT_GE(std::next(rest)->first, 660);
  EXPECT_THAT(day, EndsWell());
}

TEST(protection, a_train_that_rolls_back_is_braked_within_two_metres_and_goes_on_once_it_is_commissioned) {
  // As it sets off, and as it stands at its stop in the loop.
  for (const std::string at : {"0", "100"}) {
    const Day day(kOneTrain + "faults: [{at: " + at + ", kind: roll_away, target: Down}]");
    EXPECT_THAT(day, EndsWell());
    std::vector<Metres> backwards;
    for (const auto& [time, moved] : day.all<TrainMoved>()) {
      if (moved.heading == Heading::ba) backwards.push_back(moved.head);
    }
    ASSERT_GE(backwards.size(), 2U) << at;
    EXPECT_THAT(backwards.front() - backwards.back(), AllOf(testing::Gt(0.5), testing::Lt(kPassingMargin)))
        << at;
  }
}

TEST(protection, the_way_rolled_back_is_taken_off_and_more_than_a_metre_loses_the_position) {
  const Scenario scenario = parse_scenario(kOneTrain);
  const Plan plan = make_plan(scenario);
  const tcc::Config config(scenario, plan, TrainId{0});
  tcc::Controller computer(config, tcc::seed(config));
  const auto brakes_at = [&](Metres odometer, Speed speed) {
    std::ignore = computer.handle({}, {odometer, speed}, tcc::Tick{});
    return computer.outputs().emergency_brake;
  };
  brakes_at(0, 0);
  const Metres start = computer.status().head;
  EXPECT_FALSE(brakes_at(-0.05, 0));
  EXPECT_TRUE(brakes_at(-0.5, 0.2));
  EXPECT_FALSE(brakes_at(-0.8, 0));
  EXPECT_NEAR(computer.status().head, start - 0.8 / 1.05, 1e-6);
  EXPECT_TRUE(computer.alarms().none());
  EXPECT_TRUE(brakes_at(-1.1, 0));
  EXPECT_TRUE(computer.alarms()[index(Alarm::position_lost)]);
}

TEST(crossing, the_road_gets_its_warning_and_is_shut_no_longer_than_needed) {
  const auto [warning, closure] = warning_and_closure(Day(kOneTrain));
  EXPECT_GE(warning, kRoadWarning);
  EXPECT_LT(closure, 75);
}

TEST(crossing, the_warning_is_kept_even_from_a_standing_start_right_at_the_road) {
  const std::string text =
      replaced(replaced(kOneTrain, "Moor: 3000", "Moor: 1900"), "[L, B.1]", "[{at: Moor, dwell: 0}, B.1]");
  EXPECT_GE(warning_and_closure(Day(text)).first, kRoadWarning);
}

TEST(crossing, a_train_stops_clear_of_a_road_at_the_end_of_its_platform) {
  const Day day(replaced(replaced(kOneTrain, "{S1: 2000}", "{L.1: 230, L.2: 230}"), "[L, B.1]",
                         "[{at: L, dwell: 900}, B.1]"));
  EXPECT_THAT(day, EndsWell());
  EXPECT_GT(day.all<RoadChanged>().front().first, 900);
}

TEST(crossing, after_240_s_a_train_that_can_stop_gives_the_road_back_and_asks_again) {
  const Day day(kOneTrain + "faults: [{at: 0, kind: barrier_jam, target: X, for: 400}]");
  std::vector<RoadState> states;
  for (const auto& [time, road] : day.all<RoadChanged>()) states.push_back(road.state);
  EXPECT_THAT(states, ElementsAre(RoadState::warning, RoadState::open, RoadState::warning, RoadState::closed,
                                  RoadState::open));
  EXPECT_THAT(Day::rules(day.outcome.alarms),
              AllOf(Contains("closed-too-long"), Contains("barrier-failure")));
  EXPECT_THAT(day, EndsWell());
}

TEST(crossing, two_trains_pass_it_on_two_tracks_at_once) {
  const std::string line = replaced(replaced(kMeet, "{S1: 2000}", "{L.1: 100, L.2: 200}"),
                                    "id: S2, length: 3000, speed: 80", "id: S2, length: 4000, speed: 100");
  const Day day(line);
  EXPECT_THAT(day, EndsWell());
  EXPECT_EQ(day.all<RoadChanged>().size(), 3);  // one closing serves both
}

}  // namespace
}  // namespace railmesh::test
