#pragma once

// A controller on the bench, stepped every millisecond as on a board.

#include <gtest/gtest.h>

#include "firmware/controller.hpp"

namespace railmesh::firmware {

struct Bench {
  explicit Bench(Role role)
      : controller(role, kWays), address(role == Role::train ? reg::kTrainCommand : reg::kTracksideCommand) {}

  void command(auto first, auto second) {
    last = {1, static_cast<Register>(first), static_cast<Register>(second)};
    ASSERT_EQ(controller.write(address, *last), Refusal::none);
  }

  void silence() { last.reset(); }

  void wait(Millis time) {
    for (Millis i = 0; i < time; ++i) {
      if (last && i % 100 == 0) controller.write(address, *last);
      controller.step(pins, 1);
    }
  }

  // Where no input changes, long steps give the same result and keep the tests quick.
  void wait_seconds(int seconds) {
    for (int i = 0; i < 10 * seconds; ++i) {
      if (last) controller.write(address, *last);
      controller.step(pins, 100);
    }
  }

  [[nodiscard]] Register status(Register at) const { return controller.status()[at]; }
  [[nodiscard]] bool on(Outputs pin) const { return (controller.outputs() & pin) != 0; }

  Controller controller;
  Register address;
  Inputs pins;
  std::optional<Command> last;
};

}  // namespace railmesh::firmware
