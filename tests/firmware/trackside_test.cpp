#include "tests/firmware/bench.hpp"

namespace railmesh::firmware {
namespace {

struct Counting : testing::Test, Bench {
  Counting() : Bench(Role::trackside) {}

  // Each character is what a wheel covers for 3 ms: a, b, = for both, or a space for neither.
  void wheels(std::string_view phases, std::uint8_t way_bit = 1) {
    for (const char phase : phases) {
      pins.wheel_a = phase == 'a' || phase == '=' ? way_bit : 0;
      pins.wheel_b = phase == 'b' || phase == '=' ? way_bit : 0;
      wait(3);
    }
  }
  void vehicle(std::string_view phases, std::uint8_t way_bit = 1) {
    pins.vehicle = way_bit;
    wheels(phases, way_bit);
    pins.vehicle = 0;
    wait(kVehicleClears);
  }
};

TEST_F(Counting, a_train_counts_once_and_by_its_direction_on_its_own_way) {
  vehicle("a=b a=b a=b a=b ");
  vehicle("b=a b=a ", 1U << 7);
  EXPECT_EQ(status(reg::kPassages), 1);
  EXPECT_EQ(status(reg::kPassages + 1), 0);
  EXPECT_EQ(status(reg::kPassages + 7), 0xFFFF);
  EXPECT_EQ(status(reg::kOccupied), 0);
}

TEST_F(Counting, a_train_that_stands_astride_the_sensors_has_not_passed) {
  pins.vehicle = 1;
  wheels("a=b a=b ");
  wait_seconds(600);
  EXPECT_EQ(status(reg::kPassages), 0);
  EXPECT_EQ(status(reg::kOccupied), 1);
  vehicle("a=b a=b ");
  EXPECT_EQ(status(reg::kPassages), 1);
}

TEST_F(Counting, a_train_that_backs_off_counts_for_nothing_even_if_one_wheel_is_missed) {
  vehicle("a=b a=b a=a b=a b=a ");
  vehicle("a=b a=b b=a ba ");
  EXPECT_EQ(status(reg::kPassages), 0);
}

TEST_F(Counting, wheels_that_rock_on_a_sensor_count_once) {
  vehicle("a a=a=b=b a=b=a=b ");
  EXPECT_EQ(status(reg::kPassages), 1);
}

TEST_F(Counting, spikes_and_dropouts_are_ignored) {
  pins.wheel_a = pins.vehicle = 1;
  wait(1);
  EXPECT_EQ(status(reg::kOccupied), 0);
  wheels("a=b a=b ");
  pins.vehicle = 0;
  wait(kVehicleClears - 1);
  vehicle("a=b a=b ");
  EXPECT_EQ(status(reg::kPassages), 1);
}

TEST_F(Counting, wheels_without_a_vehicle_are_reported_and_not_counted) {
  wheels("a=b a=b ");
  EXPECT_EQ(status(reg::kPassages), 0);
  EXPECT_TRUE(status(reg::kFlags) & flag::kStrayWheel);
  vehicle("a=b a=b ");
  EXPECT_FALSE(status(reg::kFlags) & flag::kStrayWheel);
}

TEST_F(Counting, passages_are_counted_while_the_daemon_is_down) {
  command(Lie::none, RoadOrder::open);
  silence();
  wait_seconds(10);
  vehicle("a=b a=b ");
  vehicle("a=b a=b ");
  EXPECT_TRUE(status(reg::kFlags) & flag::kDaemonSilent);
  EXPECT_EQ(status(reg::kPassages), 2);
}

struct Point : testing::Test, Bench {
  Point() : Bench(Role::trackside) { detect(contact::kPointFirst); }
  void detect(std::uint8_t contacts) {
    pins.contacts = contacts;
    wait(kContactSettles);
  }
  [[nodiscard]] Lie lie() const { return Lie{status(reg::kPoint)}; }
  [[nodiscard]] bool motor_runs() const { return on(output::kMotorToFirst | output::kMotorToSecond); }
};

TEST_F(Point, it_shows_no_position_from_the_order_until_the_blades_arrive) {
  EXPECT_EQ(lie(), Lie::first);
  command(Lie::second, RoadOrder::open);
  EXPECT_EQ(lie(), Lie::none);
  EXPECT_TRUE(on(output::kMotorToSecond));
  detect(0);
  detect(contact::kPointSecond);
  EXPECT_EQ(lie(), Lie::second);
  EXPECT_FALSE(motor_runs());
}

TEST_F(Point, a_throw_that_is_turned_back_proves_its_position_again) {
  command(Lie::second, RoadOrder::open);
  wait(kContactSettles);
  command(Lie::first, RoadOrder::open);
  wait(1);
  EXPECT_EQ(lie(), Lie::none);
  EXPECT_TRUE(on(output::kMotorToFirst));
  wait(kContactSettles);
  EXPECT_EQ(lie(), Lie::first);
}

TEST_F(Point, both_contacts_at_once_prove_nothing) {
  detect(contact::kPointFirst | contact::kPointSecond);
  EXPECT_EQ(lie(), Lie::none);
}

TEST_F(Point, a_jammed_motor_rests_and_tries_again) {
  command(Lie::second, RoadOrder::open);
  wait_seconds(30);
  EXPECT_FALSE(motor_runs());
  EXPECT_TRUE(status(reg::kFlags) & flag::kMotorResting);
  EXPECT_EQ(lie(), Lie::none);
  wait_seconds(10);
  EXPECT_TRUE(on(output::kMotorToSecond));
}

TEST_F(Point, without_its_daemon_it_ends_a_throw_and_begins_no_other) {
  command(Lie::second, RoadOrder::open);
  silence();
  detect(0);
  wait_seconds(5);
  EXPECT_TRUE(on(output::kMotorToSecond));
  detect(contact::kPointSecond);
  detect(0);
  EXPECT_FALSE(motor_runs());
}

struct Crossing : testing::Test, Bench {
  Crossing() : Bench(Role::trackside) {}
  void barriers(std::uint8_t contacts) {
    pins.contacts = contacts;
    wait(kContactSettles);
  }
  void open() {
    command(Lie::none, RoadOrder::open);
    barriers(contact::kBarriersUp);
  }
  void close() {
    command(Lie::none, RoadOrder::close);
    wait_seconds(8);
    barriers(contact::kBarriersDown);
  }
  [[nodiscard]] RoadPhase phase() const { return RoadPhase{status(reg::kRoad)}; }
};

TEST_F(Crossing, it_shows_amber_then_red_then_lets_the_barriers_fall) {
  using namespace output;
  open();
  EXPECT_EQ(phase(), RoadPhase::open);
  EXPECT_EQ(controller.outputs(), kHoldBarriersUp);
  command(Lie::none, RoadOrder::close);
  wait(2999);
  EXPECT_EQ(controller.outputs(), kBell | kAmber | kHoldBarriersUp);
  wait(1);
  EXPECT_EQ(controller.outputs(), kBell | kRed | kHoldBarriersUp);
  wait_seconds(5);
  EXPECT_EQ(controller.outputs(), kBell | kRed);
  wait_seconds(60);
  EXPECT_EQ(phase(), RoadPhase::warning) << "the barriers are jammed";
  barriers(contact::kBarriersDown);
  EXPECT_EQ(phase(), RoadPhase::closed);
}

TEST_F(Crossing, it_is_not_closed_from_the_order_to_open_and_red_until_the_barriers_are_up) {
  open();
  close();
  command(Lie::none, RoadOrder::open);
  EXPECT_EQ(phase(), RoadPhase::warning);
  barriers(0);
  EXPECT_EQ(controller.outputs(), output::kRed | output::kHoldBarriersUp);
  command(Lie::none, RoadOrder::close);
  EXPECT_TRUE(on(output::kRed)) << "a second train must not put the red lamps out";
}

TEST_F(Crossing, it_stays_closed_without_its_daemon) {
  open();
  close();
  silence();
  wait_seconds(600);
  EXPECT_EQ(phase(), RoadPhase::closed);
  EXPECT_FALSE(on(output::kHoldBarriersUp));
}

TEST_F(Crossing, after_a_power_cut_fallen_barriers_stay_down) {
  for (int second = 0; second < 10; ++second) {
    EXPECT_FALSE(on(output::kHoldBarriersUp));
    EXPECT_TRUE(on(output::kRed));
    barriers(contact::kBarriersDown);
    wait_seconds(1);
  }
  EXPECT_EQ(phase(), RoadPhase::closed);
}

}  // namespace
}  // namespace railmesh::firmware
