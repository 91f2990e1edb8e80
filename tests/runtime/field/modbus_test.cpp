// The drivers against the firmware's own logic, over a real socket and a real serial port.

#include <gmock/gmock.h>
#include <pty.h>
#include <termios.h>

#include <fstream>
#include <mutex>

#include "firmware/modbus_server.hpp"
#include "runtime/field/modbus_field.hpp"
#include "tests/runtime/field/loopback_server.hpp"

namespace railmesh {
namespace {

using firmware::Role;
using testing::HasSubstr;
namespace pin = firmware::output;

class Equipment : public testing::Test {
 protected:
  Equipment() {
    std::string pattern = std::filesystem::temp_directory_path() / "railmesh-tally-XXXXXX";
    folder = ::mkdtemp(pattern.data());
    tally = folder / "tally";
  }
  ~Equipment() override { std::filesystem::remove_all(folder); }

  void power_up(Role role, firmware::Register ways = 2) {
    const std::lock_guard lock(mutex_);
    controller_ = {role, ways};
  }
  firmware::Outputs step(const firmware::Inputs& inputs, firmware::Millis elapsed = 100) {
    const std::lock_guard lock(mutex_);
    controller_.step(inputs, elapsed);
    return controller_.outputs();
  }
  void pass_train() {
    for (int axle = 0; axle < 2; ++axle) {
      step({.wheel_a = 2, .vehicle = 2});
      step({.wheel_a = 2, .wheel_b = 2, .vehicle = 2});
      step({.wheel_b = 2, .vehicle = 2});
      step({.vehicle = 2});
    }
    step({});
  }
  std::string answer(std::span<const std::uint8_t> request) {
    const std::lock_guard lock(mutex_);
    for (const std::uint8_t byte : request) server_.receive(byte, controller_);
    std::string reply;
    while (const auto byte = server_.transmit()) reply += static_cast<char>(*byte);
    return reply;
  }
  [[nodiscard]] ModbusSettings tcp() const { return {.address = gateway_.address, .timeout = 20}; }

  std::filesystem::path folder;
  std::filesystem::path tally;
  std::atomic<int> requests_to_drop = 0;

 private:
  // As a TCP-to-RTU gateway does: the header is exchanged for a CRC, and back.
  void relay(int client, const std::stop_token& stop) {
    std::array<char, 260> packet{};
    for (ssize_t size = 0;
         readable(client, stop) && (size = ::read(client, packet.data(), packet.size())) > 6;) {
      if (requests_to_drop > 0) {
        --requests_to_drop;
        return;
      }
      firmware::Frame request;
      for (ssize_t i = 6; i < size; ++i) request.add(static_cast<std::uint8_t>(packet[i]));
      std::string reply = answer(request.seal().bytes());
      reply.resize(reply.size() - 2);
      reply = std::string(packet.data(), 5) + static_cast<char>(reply.size()) + reply;
      ::send(client, reply.data(), reply.size(), MSG_NOSIGNAL);
    }
  }

  std::mutex mutex_;
  firmware::Controller controller_{Role::trackside, 2};
  firmware::ModbusServer server_{1};
  LoopbackServer gateway_{[this](int client, const std::stop_token& stop) { relay(client, stop); }};
};

// What `respond` makes of each byte from the driver goes back to it.
class SerialLine {
 public:
  explicit SerialLine(const std::function<std::string(std::uint8_t)>& respond) {
    if (::openpty(&ours_, &theirs_, nullptr, nullptr, nullptr) != 0) std::abort();
    thread_ = std::jthread([this, respond](const std::stop_token& stop) {
      for (std::uint8_t byte = 0; readable(ours_, stop) && ::read(ours_, &byte, 1) == 1;) {
        const std::string reply = respond(byte);
        EXPECT_EQ(::write(ours_, reply.data(), reply.size()), std::ssize(reply));
      }
    });
  }

  [[nodiscard]] std::string device() const { return ::ptsname(ours_); }
  [[nodiscard]] termios settings() const {
    termios now{};
    ::tcgetattr(theirs_, &now);
    return now;
  }

 private:
  int ours_ = -1;
  int theirs_ = -1;
  std::jthread thread_;
};

// Asks until the link has settled.
TrainReading next_reading(ModbusTrain& train) {
  for (;; std::this_thread::sleep_for(std::chrono::milliseconds(20))) {
    if (const auto reading = train.read()) return *reading;
  }
}

const TrainOutputs kGo{.traction = true, .emergency_brake = false, .heading = Heading::ba};
const TrainOutputs kStand{.traction = false, .emergency_brake = false};

TEST_F(Equipment, a_box_throws_its_point_over_a_serial_port) {
  const SerialLine line([this](std::uint8_t byte) { return answer({&byte, 1}); });
  ModbusBox box({.device = line.device(), .timeout = 20}, 2, tally);
  step({.contacts = firmware::contact::kPointFirst});
  EXPECT_EQ(box.read().value().point, 0);
  EXPECT_TRUE(box.write({.point = Way{1}}));
  EXPECT_EQ(box.read().value().point, std::nullopt);
  EXPECT_TRUE(step({}) & pin::kMotorToSecond);
  step({.vehicle = 2, .contacts = firmware::contact::kPointSecond | firmware::contact::kBarriersUp});
  EXPECT_EQ(box.read(), (BoxReading{.sensors = {Sensor{}, Sensor{0, true}}, .point = Way{1}}));
}

TEST_F(Equipment, a_late_reply_is_not_taken_for_the_answer_to_the_next_request) {
  power_up(Role::train);
  std::atomic<bool> hold_back = false;
  std::string late;
  const SerialLine line([&](std::uint8_t byte) {
    std::string reply = answer({&byte, 1});
    if (!reply.empty() && hold_back.exchange(false)) return std::exchange(late, reply);
    return reply.empty() ? reply : std::exchange(late, "") + reply;
  });
  ModbusTrain train({.device = line.device(), .timeout = 0.3}, tally);
  next_reading(train);
  hold_back = true;
  EXPECT_EQ(train.read(), std::nullopt);
  step({.wheel_pulses = 5000});
  EXPECT_EQ(next_reading(train).odometer, 100);
}

TEST_F(Equipment, a_reading_from_before_the_latest_command_is_refused) {
  power_up(Role::train);
  std::atomic<bool> caching = false;
  std::string cached;
  const SerialLine line([&](std::uint8_t byte) {
    const std::string reply = answer({&byte, 1});
    const bool is_status = reply.size() > sizeof(firmware::Status);
    if (is_status && !caching) cached = reply;
    return is_status ? cached : reply;
  });
  ModbusTrain train({.device = line.device(), .timeout = 20}, tally);
  ASSERT_TRUE(train.read() && train.read());
  caching = true;
  train.write(kGo);
  EXPECT_EQ(train.read(), std::nullopt);
  EXPECT_THAT(train.trouble(), HasSubstr("older than our latest command"));
  caching = false;
  EXPECT_TRUE(train.read());
}

TEST_F(Equipment, a_serial_line_is_silent_for_three_and_a_half_characters_between_frames) {
  using Clock = std::chrono::steady_clock;
  std::optional<Clock::time_point> replied;
  std::atomic<Clock::duration> shortest = Clock::duration::max();
  const SerialLine line([&](std::uint8_t byte) {
    if (replied) shortest = std::min(shortest.load(), Clock::now() - *std::exchange(replied, std::nullopt));
    std::string reply = answer({&byte, 1});
    if (!reply.empty()) replied = Clock::now();
    return reply;
  });
  ModbusBox box({.device = line.device(), .baud = 1200, .timeout = 20, .stop_bits = 2}, 2, tally);
  EXPECT_TRUE(box.read() && box.write({}) && box.read());
  EXPECT_GE(std::chrono::duration<double>(shortest.load()).count(), 3.5 * 11 / 1200);
  EXPECT_NE(line.settings().c_cflag & CSTOPB, 0);
}

TEST_F(Equipment, a_train_that_rolls_back_counts_backwards) {
  power_up(Role::train);
  ModbusTrain train(tcp(), tally);
  train.read();
  train.write(kGo);
  step({.contacts = firmware::contact::kRollsBa, .wheel_pulses = 500});
  step({.contacts = firmware::contact::kRollsAb, .wheel_pulses = 100, .beacon = 17});
  step({.contacts = firmware::contact::kRollsAb, .wheel_pulses = 500});
  EXPECT_EQ(train.read(), (TrainReading{-2, 0, BeaconSighting{BeaconId{17}, 8}}));
}

TEST_F(Equipment, a_train_that_cannot_wait_for_its_tally_gets_traction_once_that_is_written) {
  power_up(Role::train);
  ModbusTrain train(tcp(), tally, false);
  train.read();
  train.write(kGo);
  EXPECT_EQ(step({}), pin::kReleaseBrake | pin::kReverserBa);
  while ((step({}) & pin::kAllowTraction) == 0) train.write(kGo);
  EXPECT_FALSE(TallyFile(tally).latest().at_rest);
}

TEST_F(Equipment, a_tally_that_is_deleted_while_in_use_is_written_again) {
  ModbusBox box(tcp(), 2, tally);
  pass_train();
  box.read();
  std::filesystem::remove(tally);
  box.read();
  EXPECT_EQ(TallyFile(tally).latest().totals[1], 1U);
}

TEST_F(Equipment, a_box_is_never_shown_a_point_at_rest_that_it_has_ordered_to_move) {
  ModbusBox box(tcp(), 2, tally);
  step({.contacts = firmware::contact::kPointFirst});
  ASSERT_TRUE(box.read());
  requests_to_drop = 2;
  EXPECT_FALSE(box.write({.point = Way{1}}));
  EXPECT_EQ(box.read(), std::nullopt);
  EXPECT_THAT(box.trouble(), HasSubstr("I/O controller at 127.0.0.1"));
  EXPECT_EQ(box.read().value().point, std::nullopt);
  EXPECT_EQ(box.trouble(), "");
}

TEST_F(Equipment, counts_go_on_over_restarts_of_the_daemon_and_of_the_controller) {
  const auto count = [&] { return ModbusBox(tcp(), 2, tally).read().value().sensors[Way{1}].count; };
  pass_train();
  EXPECT_EQ(count(), 1);
  pass_train();
  EXPECT_EQ(count(), 2);
  power_up(Role::trackside);
  pass_train();
  EXPECT_EQ(count(), 3);
  EXPECT_EQ(count(), 3);
}

TEST_F(Equipment, a_controller_of_the_wrong_kind_is_named_and_gets_no_command) {
  ModbusTrain train(tcp(), tally);
  EXPECT_FALSE(train.write(kGo));
  EXPECT_THAT(train.trouble(), HasSubstr("not set up for a train"));

  power_up(Role::trackside, 1);
  ModbusBox box(tcp(), 2, tally);
  EXPECT_EQ(box.read(), std::nullopt);
  EXPECT_THAT(box.trouble(), HasSubstr("sensors for 1 ways, and this box has 2"));
}

TEST_F(Equipment, a_train_reads_metres_and_drives) {
  power_up(Role::train);
  ModbusTrain train(tcp(), tally);
  EXPECT_EQ(train.read(), TrainReading{});
  EXPECT_TRUE(train.write(kGo));
  step({.wheel_pulses = 5000, .beacon = 17}, 0);
  EXPECT_EQ(step({.wheel_pulses = 100, .speed_pulses = 500}),
            pin::kReleaseBrake | pin::kAllowTraction | pin::kReverserBa);
  EXPECT_EQ(train.read(), (TrainReading{102, 20, BeaconSighting{BeaconId{17}, 100}}));
  train.write({.traction = true, .emergency_brake = true});
  EXPECT_EQ(step({}), pin::kReverserBa);
}

TEST_F(Equipment, a_train_that_was_switched_off_at_rest_keeps_its_odometer) {
  power_up(Role::train);
  {
    ModbusTrain train(tcp(), tally);
    train.read();
    train.write(kGo);
    step({.wheel_pulses = 5000});
    train.write(kStand);
    train.read();
  }
  power_up(Role::train);
  step({.wheel_pulses = 50});
  EXPECT_EQ(ModbusTrain(tcp(), tally).read().value().odometer, 101);
}

// A new journal has the train at its start with 0 on the odometer, so any other figure would misplace it.
TEST_F(Equipment, a_train_that_is_set_up_afresh_begins_at_zero_though_its_controller_stayed_on) {
  power_up(Role::train);
  ModbusTrain(tcp(), tally).read();
  step({.wheel_pulses = 4000, .beacon = 17});
  step({.wheel_pulses = 1000});
  std::filesystem::remove(tally);
  ModbusTrain train(tcp(), tally);
  EXPECT_EQ(train.read(), (TrainReading{0, 0, BeaconSighting{BeaconId{17}, -20}}));
  step({.wheel_pulses = 50});
  EXPECT_EQ(train.read().value().odometer, 1);
}

TEST_F(Equipment, a_train_that_was_towed_to_its_start_begins_at_zero) {
  power_up(Role::train);
  step({.wheel_pulses = 5000});
  EXPECT_EQ(ModbusTrain(tcp(), tally).read().value().odometer, 0);
  step({.wheel_pulses = 50});
  EXPECT_EQ(ModbusTrain(tcp(), tally).read().value().odometer, 1);
}

TEST_F(Equipment, a_box_that_is_set_up_afresh_forgets_the_passages_of_the_old_line) {
  pass_train();
  ModbusBox(tcp(), 2, tally).read();
  std::filesystem::remove(tally);
  EXPECT_EQ(ModbusBox(tcp(), 2, tally).read().value().sensors[Way{1}].count, 0);
}

TEST_F(Equipment, a_controller_that_restarts_on_the_move_leaves_the_train_braked) {
  power_up(Role::train);
  {
    ModbusTrain train(tcp(), tally);
    train.read();
    train.write(kGo);
    power_up(Role::train);
    EXPECT_EQ(train.read(), std::nullopt);
    train.write(kGo);
    EXPECT_FALSE(step({}) & pin::kReleaseBrake);
  }
  ModbusTrain restarted(tcp(), tally);
  EXPECT_EQ(restarted.read(), std::nullopt);
  EXPECT_THAT(restarted.trouble(), HasSubstr("position is lost"));
}

TEST_F(Equipment, a_tally_of_format_1_is_read_and_a_damaged_one_is_not_guessed_at) {
  const std::string text = "railmesh-tally-1\n4 1\n0 2 0 0 0 0 0 0\n0 7 0 0 0 0 0 0\nend\n";
  std::ofstream(tally) << text;
  EXPECT_EQ(ModbusBox(tcp(), 2, tally).read().value().sensors[Way{1}].count, 7);
  std::ofstream(tally) << text.substr(0, text.size() - 5);
  ModbusBox box(tcp(), 2, tally);
  EXPECT_EQ(box.read(), std::nullopt);
  EXPECT_THAT(box.trouble(), HasSubstr("is damaged"));
}

TEST(Tally, a_spare_controller_brings_none_of_its_own_counts) {
  const Tally tally = carried_over({.token = 1, .totals = {10}}, 2, {400});
  EXPECT_EQ(400 + tally.offsets[0], 10U);
  EXPECT_EQ(tally.token, 3);
}

TEST(Address, the_port_is_optional_for_names_and_both_kinds_of_number) {
  const auto split = [](const std::string& address) {
    const auto [host, port] = split_address(address, "502");
    return host + " " + port;
  };
  EXPECT_EQ(split("plc"), "plc 502");
  EXPECT_EQ(split("10.0.0.5:1502"), "10.0.0.5 1502");
  EXPECT_EQ(split("fd00::5"), "fd00::5 502");
  EXPECT_EQ(split("[fd00::5]"), "fd00::5 502");
  EXPECT_EQ(split("[fd00::5]:1502"), "fd00::5 1502");
}

}  // namespace
}  // namespace railmesh
