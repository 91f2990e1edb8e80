#include <gmock/gmock.h>

#include <random>
#include <vector>

#include "firmware/modbus_server.hpp"
#include "firmware/rig_link.hpp"

namespace railmesh::firmware {
namespace {

using Bytes = std::vector<std::uint8_t>;

Bytes sealed(const Bytes& bytes) {
  Frame frame;
  for (const std::uint8_t byte : bytes) frame.add(byte);
  frame.seal();
  return {frame.bytes().begin(), frame.bytes().end()};
}

struct Modbus : testing::Test {
  Bytes ask(const Bytes& request) {
    for (const std::uint8_t byte : request) server.receive(byte, controller);
    server.idle(kFrameGap, controller);
    Bytes reply;
    while (const auto byte = server.transmit()) reply.push_back(*byte);
    return reply;
  }

  Controller controller{Role::train, 0};
  ModbusServer server{1};
};

TEST_F(Modbus, the_status_is_read_as_holding_or_input_registers) {
  EXPECT_EQ(ask({1, 3, 0, 0, 0, 2, 0xC4, 0x0B}), sealed({1, 3, 4, 0, 1, 0, 2}));
  EXPECT_EQ(ask(sealed({1, 4, 0, 1, 0, 1})), sealed({1, 4, 2, 0, 2}));
}

TEST_F(Modbus, on_a_real_line_a_reply_waits_for_the_silence_that_ends_the_request) {
  server = ModbusServer(1, kTurnaround);
  for (const std::uint8_t byte : sealed({1, 3, 0, 0, 0, 1})) server.receive(byte, controller);
  server.idle(2, controller);
  EXPECT_EQ(server.transmit(), std::nullopt);
  server.idle(1, controller);
  EXPECT_EQ(server.transmit(), 1);
}

// These bytes are the released register map. They must keep their meaning.
TEST_F(Modbus, a_command_takes_effect_and_its_sequence_is_shown) {
  EXPECT_EQ(ask(sealed({1, 16, 0, 200, 0, 3, 6, 0, 9, 0, 2, 0, 1})), sealed({1, 16, 0, 200, 0, 3}));
  EXPECT_EQ(controller.outputs(), output::kReleaseBrake | output::kAllowTraction | output::kReverserAb);
  EXPECT_EQ(ask(sealed({1, 3, 0, 3, 0, 2})), sealed({1, 3, 4, 0, 0, 0, 9}));
}

TEST_F(Modbus, a_request_outside_the_map_is_refused_with_its_reason) {
  EXPECT_EQ(ask(sealed({1, 6, 0, 201, 0, 2})), sealed({1, 0x86, 1}));
  EXPECT_EQ(ask(sealed({1, 3, 0, 23, 0, 2})), sealed({1, 0x83, 2}));
  EXPECT_EQ(ask(sealed({1, 3, 0, 0, 0, 0})), sealed({1, 0x83, 3}));
  EXPECT_EQ(ask(sealed({1, 3, 0})), sealed({1, 0x83, 3}));
  EXPECT_EQ(ask(sealed({1, 16, 0, 201, 0, 1, 2, 0, 2})), sealed({1, 0x90, 2}));
  EXPECT_EQ(ask(sealed({1, 16, 0, 200, 0, 4, 8, 0, 1, 0, 2, 0, 1, 0, 0})), sealed({1, 0x90, 2}));
  EXPECT_EQ(ask(sealed({1, 16, 0, 200, 0, 3, 2, 0, 1})), sealed({1, 0x90, 3}));
  EXPECT_EQ(controller.outputs(), 0);
}

TEST_F(Modbus, a_damaged_frame_another_unit_and_a_broadcast_get_no_answer_and_do_nothing) {
  const Bytes command = sealed({1, 16, 0, 200, 0, 3, 6, 0, 9, 0, 2, 0, 1});
  for (std::size_t bit = 0; bit < 8 * command.size(); ++bit) {
    Bytes damaged = command;
    damaged[bit / 8] ^= 1U << bit % 8;
    EXPECT_THAT(ask(damaged), testing::IsEmpty()) << bit;
  }
  EXPECT_THAT(ask(sealed({2, 16, 0, 200, 0, 3, 6, 0, 9, 0, 2, 0, 1})), testing::IsEmpty());
  EXPECT_THAT(ask(sealed({0, 16, 0, 200, 0, 3, 6, 0, 9, 0, 2, 0, 1})), testing::IsEmpty());
  EXPECT_EQ(controller.outputs(), 0);
}

TEST_F(Modbus, it_answers_again_after_any_noise) {
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    Bytes noise(random() % 600);
    for (std::uint8_t& byte : noise) byte = random() % 3 == 0 ? 16 : random();
    ask(noise);
    ASSERT_EQ(ask(sealed({1, 3, 0, 0, 0, 1})), sealed({1, 3, 2, 0, 1}));
  }
}

TEST(RigLink, steps_are_found_between_noise) {
  const RigStep step{Role::train, 70'000, {1, 2, 3, 4, 500'000, 600'000, 7}};
  const Frame frame = to_frame(step);
  FrameFinder finder(kRigFrameSize);
  std::vector<RigStep> found;
  for (const std::size_t length : {std::size_t{5}, frame.size(), frame.size()}) {
    for (const std::uint8_t byte : frame.bytes().first(length)) {
      if (const Frame* whole = finder.receive(byte)) found.push_back(to_rig_step(*whole));
    }
  }
  EXPECT_EQ(found, std::vector(2, step));
}

}  // namespace
}  // namespace railmesh::firmware
