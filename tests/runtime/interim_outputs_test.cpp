#include "protocol/interim_outputs.hpp"

#include <gtest/gtest.h>

namespace railmesh {
namespace {

// At most 20 m/s, and to rest at `end`. The warning comes at 10 m/s with 91 m to go.
TrainOutputs running_to(Metres end) {
  return {.traction = true,
          .emergency_brake = false,
          .heading = Heading::ab,
          .cab = {.go = true, .permitted = {20, {{end, 0, 0.5}}}, .stop_at = end},
          .watch = {.envelope = {21, {{end, 0, 0.55}}}}};
}

const TrainOutputs kStanding{.emergency_brake = false, .heading = Heading::ab};

// Shows SAFE-7.
TEST(InterimOutputs, a_train_runs_on_within_what_is_saved_and_is_shown_no_more) {
  const TrainOutputs outputs = interim_outputs(running_to(1000), running_to(5000), {900, 10});
  EXPECT_TRUE(outputs.traction);
  EXPECT_FALSE(outputs.emergency_brake);
  EXPECT_EQ(outputs.cab.stop_at, 1000);
  EXPECT_EQ(outputs.cab.permitted.at(900), 10);
}

TEST(InterimOutputs, a_grant_that_is_not_saved_does_not_keep_the_brake_off) {
  EXPECT_TRUE(interim_outputs(running_to(1000), running_to(5000), {920, 10}).emergency_brake);
  TrainOutputs warning = running_to(1000);
  warning.watch.envelope = {kInfinity};
  EXPECT_TRUE(interim_outputs(warning, running_to(5000), {920, 10}).emergency_brake);
}

TEST(InterimOutputs, a_warning_alone_cuts_traction_and_does_not_brake) {
  for (const auto& [end, reading] : {std::pair(1000, TrainReading{920, 10}), {5000, TrainReading{0, 22}}}) {
    const TrainOutputs outputs = interim_outputs(running_to(1000), running_to(end), reading);
    EXPECT_FALSE(outputs.traction);
    EXPECT_FALSE(outputs.emergency_brake);
  }
}

TEST(InterimOutputs, a_train_neither_sets_off_nor_reverses) {
  EXPECT_FALSE(interim_outputs(kStanding, running_to(1000), {}).traction);
  EXPECT_FALSE(interim_outputs(kStanding, running_to(1000), {}).emergency_brake);
  EXPECT_TRUE(interim_outputs(kStanding, running_to(1000), {0, 1}).emergency_brake);
  TrainOutputs reversed = running_to(1000);
  reversed.heading = Heading::ba;
  const TrainOutputs outputs = interim_outputs(running_to(1000), reversed, {});
  EXPECT_FALSE(outputs.traction);
  EXPECT_EQ(outputs.heading, Heading::ab);
}

TEST(InterimOutputs, a_restriction_holds_at_once) {
  EXPECT_TRUE(interim_outputs(running_to(1000), {}, {0, 10}).emergency_brake);
  EXPECT_FALSE(interim_outputs(running_to(1000), kStanding, {}).traction);
  EXPECT_EQ(interim_outputs(running_to(1000), running_to(400), {0, 10}).cab.stop_at, 400);
}

}  // namespace
}  // namespace railmesh
