#pragma once

// The test rig's link. With the rig jumper fitted, a controller leaves its real outputs dead, and takes its
// pins and its time from a second serial port. So the image that is shipped runs in simulated time. It
// sends one byte, its Outputs, once it is ready and after each step.

#include "firmware/frame.hpp"
#include "firmware/pins.hpp"
#include "firmware/registers.hpp"

namespace railmesh::firmware {

struct RigStep {
  Role role = Role::trackside;  // the first step's counts, in place of the role jumper
  Millis elapsed = 0;
  Inputs inputs;
  bool operator==(const RigStep&) const = default;
};

inline constexpr std::size_t kRigFrameSize = 24;

constexpr Frame to_frame(const RigStep& step) {
  const Inputs& in = step.inputs;
  Frame frame;
  frame.add(static_cast<std::uint8_t>(step.role)).add(step.elapsed);
  frame.add(in.wheel_a).add(in.wheel_b).add(in.vehicle).add(in.contacts);
  frame.add(in.wheel_pulses).add(in.speed_pulses);
  frame.add<std::uint8_t>(in.beacon ? 1 : 0).add(in.beacon.value_or(0));
  return frame.seal();
}
static_assert(to_frame({}).size() == kRigFrameSize);

constexpr RigStep to_rig_step(const Frame& frame) {
  const auto byte = [&frame](std::size_t offset) { return frame.at<std::uint8_t>(offset); };
  const auto word = [&frame](std::size_t offset) { return frame.at<std::uint32_t>(offset); };
  RigStep step{Role{byte(0)}, word(1), {byte(5), byte(6), byte(7), byte(8), word(9), word(13)}};
  if (byte(17) != 0) step.inputs.beacon = word(18);
  return step;
}

}  // namespace railmesh::firmware
