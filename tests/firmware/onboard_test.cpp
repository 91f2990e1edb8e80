#include "tests/firmware/bench.hpp"

namespace railmesh::firmware {
namespace {

struct OnTrain : testing::Test, Bench {
  OnTrain() : Bench(Role::train) {}
  void roll(std::uint32_t pulses_a_millisecond) {
    pins.wheel_pulses = pins.speed_pulses = pulses_a_millisecond;
    wait(2 * kSpeedWindow);
  }
};

TEST_F(OnTrain, it_starts_with_the_brake_on_and_the_engine_blocked) {
  EXPECT_EQ(controller.outputs(), 0);
  command(Drive::engine_blocked, Reverser::none);
  EXPECT_EQ(controller.outputs(), output::kReleaseBrake);
}

TEST_F(OnTrain, half_a_second_of_silence_applies_the_brake_until_the_train_stands) {
  roll(0);
  command(Drive::traction, Reverser::ab);
  roll(5);
  command(Drive::traction, Reverser::ab);
  silence();
  wait(499);
  EXPECT_TRUE(on(output::kAllowTraction));
  wait(1);
  EXPECT_EQ(controller.outputs(), output::kReverserAb);
  EXPECT_EQ(status(reg::kFlags), flag::kDaemonSilent | flag::kBrakeApplied);

  command(Drive::traction, Reverser::ab);
  roll(1);
  EXPECT_FALSE(on(output::kReleaseBrake));
  roll(0);
  EXPECT_TRUE(on(output::kAllowTraction));
}

TEST_F(OnTrain, only_a_valid_command_feeds_the_watchdog) {
  command(Drive::traction, Reverser::ab);
  silence();
  wait(499);
  EXPECT_EQ(controller.write(reg::kToken, std::array<Register, 1>{7}), Refusal::none);
  EXPECT_EQ(controller.write(reg::kTrainCommand, Command{2, 3, 0}), Refusal::value);
  EXPECT_EQ(controller.write(reg::kTrainCommand, Command{2, 2, 3}), Refusal::value);
  EXPECT_EQ(controller.write(reg::kTracksideCommand, Command{2, 2, 1}), Refusal::address);
  wait(1);
  EXPECT_FALSE(on(output::kReleaseBrake));
}

TEST_F(OnTrain, the_reverser_moves_only_at_rest_and_the_engine_waits_for_it) {
  command(Drive::traction, Reverser::ab);
  roll(1);
  command(Drive::traction, Reverser::ba);
  roll(1);
  EXPECT_EQ(controller.outputs(), output::kReleaseBrake | output::kReverserAb);
  roll(0);
  EXPECT_EQ(controller.outputs(), output::kReleaseBrake | output::kAllowTraction | output::kReverserBa);
}

TEST_F(OnTrain, pulses_against_the_reverser_are_also_counted_apart) {
  for (const auto& [reverser, against] :
       {std::pair(Reverser::ab, contact::kRollsBa), {Reverser::ba, contact::kRollsAb}}) {
    command(Drive::traction, reverser);
    controller.step({.contacts = against, .wheel_pulses = 1}, 0);
    controller.step({.contacts = static_cast<std::uint8_t>(against ^ 3U), .wheel_pulses = 10}, 0);
    controller.step({.wheel_pulses = 100}, 0);
  }
  EXPECT_EQ(get<std::uint64_t>(controller.status(), reg::kOdometer), 222U);
  EXPECT_EQ(get<std::uint32_t>(controller.status(), reg::kBackwards), 2U);
}

TEST_F(OnTrain, odometer_speed_and_beacon_are_kept_with_no_daemon) {
  roll(3);
  controller.step({.wheel_pulses = 1, .beacon = 0x12345678}, 0);
  controller.step({.wheel_pulses = 0xFFFFFFFF}, 0);
  const Status all = controller.status();
  EXPECT_EQ(get<std::uint64_t>(all, reg::kOdometer), 0x100000000U + 600);
  EXPECT_EQ(get<std::uint32_t>(all, reg::kSpeed), 3000U);
  EXPECT_EQ(all[reg::kBeaconSeen], 1);
  EXPECT_EQ(get<std::uint32_t>(all, reg::kBeacon), 0x12345678U);
  EXPECT_EQ(get<std::uint64_t>(all, reg::kBeaconOdometer), 601U);
}

}  // namespace
}  // namespace railmesh::firmware
