#include "tcc/gnss.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace railmesh::tcc {
namespace {

// At the equator, where a degree is 111,319.5 m east and 110,574.3 m north.
Coordinate on_map(Metres east, Metres north) {
  return {north / 110'574.3, east / 111'319.5};
}

// 3 km east, then 2 km north on a segment that is drawn the other way. A third lies 4 m beside the first.
struct Satellites : testing::Test {
  Satellites() {
    network.segments = {{.length = 3000, .coordinates = {on_map(0, 0), on_map(1000, 0), on_map(3000, 0)}},
                        {.length = 2000, .coordinates = {on_map(3000, 2000), on_map(3000, 0)}},
                        {.length = 3000, .coordinates = {on_map(0, 4), on_map(3000, 4)}}};
  }

  std::optional<Interval> match(const Interval& head, Metres east, Metres north, Metres error = 10) {
    return match_fix(network, steps, head, {on_map(east, north), error});
  }

  // The train is at `place` on the first segment, and its odometer shows 4% too much.
  std::optional<Interval> report(Metres place, Metres off_by = 0) {
    const TrainReading reading{1.04 * place, 20, beacon, SatelliteFix{on_map(place + off_by, 0), 20}};
    return check.bounds(network, steps, {place - 150, place + 150}, reading);
  }

  // How many fixes, one each 20 m, gave bounds. Those must all be true.
  int believed(Metres from, int fixes, Metres off_by = 0) {
    int count = 0;
    for (int i = 0; i < fixes; ++i) {
      const Metres place = from + 20 * i;
      const auto bounds = report(place, off_by + (i % 2 == 0 ? 5 : -5));
      if (!bounds) continue;
      ++count;
      EXPECT_TRUE(bounds->low <= place && place <= bounds->high) << place;
      EXPECT_LT(bounds->high - bounds->low, 61);
    }
    return count;
  }

  Network network;
  std::vector<Step> steps{{SegmentId{0}, Heading::ab, 0, 3000}, {SegmentId{1}, Heading::ba, 3000, 5000}};
  SatelliteCheck check;
  std::optional<BeaconSighting> beacon;
};

void expect_about(const std::optional<Interval>& match, Metres low, Metres high) {
  ASSERT_TRUE(match);
  EXPECT_NEAR(match->low, low, 0.1);
  EXPECT_NEAR(match->high, high, 0.1);
}

TEST_F(Satellites, a_fix_bounds_the_place_in_either_heading_and_across_a_box) {
  expect_about(match({900, 1200}, 1005, 0), 985, 1025);
  expect_about(match({3300, 3700}, 3012, 500), 3484, 3516);
  expect_about(match({2900, 3100}, 3000, 0), 2980, 3020);
}

TEST_F(Satellites, a_fix_on_the_parallel_track_says_only_how_far_along_the_train_is) {
  expect_about(match({900, 1200}, 1000, 4), 980.4, 1019.6);
}

TEST_F(Satellites, both_arms_of_a_hairpin_stay_possible) {
  network.segments[SegmentId{0}].coordinates = {on_map(0, 0), on_map(1495, 0), on_map(1495, 10),
                                                on_map(0, 10)};
  expect_about(match({1300, 1700}, 1400, 5), 1380.6, 1619.4);
}

TEST_F(Satellites, a_rough_drawing_widens_the_bounds) {
  network.segments[SegmentId{0}].length = steps.front().end = 3100;
  expect_about(match({900, 1200}, 1000, 0), 980, 1120);
}

TEST_F(Satellites, a_fix_off_the_line_far_along_it_or_beside_unsurveyed_track_says_nothing) {
  EXPECT_FALSE(match({900, 1200}, 1000, 21));
  EXPECT_FALSE(match({900, 1200}, 2000, 0));
  EXPECT_FALSE(match({900, 1200}, std::nan(""), 0));
  EXPECT_FALSE(match({900, 1200}, 1000, 0, -5));
  network.segments[SegmentId{1}].coordinates.clear();
  EXPECT_FALSE(match({2800, 3100}, 2900, 0));
}

TEST_F(Satellites, fixes_are_believed_once_enough_agree_with_the_odometer) {
  EXPECT_EQ(believed(200, 100), 100 - kFixesToTrust + 1);
}

TEST_F(Satellites, after_a_jump_no_fix_is_believed_until_the_next_beacon) {
  EXPECT_GT(believed(200, 10), 0);
  EXPECT_EQ(believed(400, 20, 45), 0);
  EXPECT_EQ(believed(800, 10), 0);
  beacon = {BeaconId{1}, 1030};
  EXPECT_GT(believed(1000, 10), 0);
}

TEST_F(Satellites, after_a_tunnel_trust_is_earned_again) {
  EXPECT_GT(believed(200, 10), 0);
  EXPECT_FALSE(check.bounds(network, steps, {500, 600}, {.odometer = 550}));
  EXPECT_EQ(believed(1500, kFixesToTrust), 1);
}

TEST_F(Satellites, a_receiver_that_is_stuck_is_never_believed) {
  for (int i = 0; i < 20; ++i) EXPECT_FALSE(report(1000, 60 + 0.01 * i)) << "standing";
  for (int i = 0; i < 20; ++i) EXPECT_FALSE(report(1000 + 10 * i, 60 - 9.99 * i)) << "moving";
}

}  // namespace
}  // namespace railmesh::tcc
