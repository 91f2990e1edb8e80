#include "simulator/hardware/rig.hpp"

#include <cmath>

#include "firmware/axle_counter.hpp"
#include "firmware/onboard.hpp"

namespace railmesh {
namespace {

namespace pin = firmware::output;

constexpr Seconds kEmulatorTimeout = 5;  // of real time, which a busy machine makes slow
constexpr int kAxlesShown = 4;

}  // namespace

ModbusSettings Rig::modbus() const {
  return {.device = emulator_.device(), .timeout = kEmulatorTimeout};
}

firmware::Millis Rig::behind(Seconds now) const {
  return static_cast<firmware::Millis>(std::max<std::int64_t>(0, std::llround(1000 * now) - clock_));
}

firmware::Outputs Rig::hold(const firmware::Inputs& inputs, firmware::Millis elapsed) {
  clock_ += elapsed;
  return emulator_.step(inputs, elapsed);
}

void BoxRig::sense(Seconds now, const BoxReading& truth) {
  outputs_ = hold(pins_, behind(now));
  std::uint8_t vehicles = 0;
  for (Way way{}; way < kMaxWays; ++way) {
    const auto bit = static_cast<std::uint8_t>(1U << way);
    if (truth.sensors[way].occupied) vehicles |= bit;
    // The world tells a passage's direction only as it ends, so that is when its axles are shown.
    while (const auto ahead = static_cast<std::int16_t>(truth.sensors[way].count - counts_[way])) {
      roll_axles(bit, ahead > 0);
      counts_[way] += ahead > 0 ? 1 : -1;
    }
  }
  const firmware::Inputs before = pins_;
  pins_.vehicle = vehicles;
  pins_.contacts = contacts(truth);
  if (pins_ == before) return;
  const bool cleared = (before.vehicle & ~vehicles) != 0;
  outputs_ = hold(pins_, cleared ? firmware::kVehicleClears : firmware::kContactSettles);
}

void BoxRig::roll_axles(std::uint8_t way_bit, bool towards_b) {
  pins_.vehicle |= way_bit;
  std::uint8_t& near = towards_b ? pins_.wheel_a : pins_.wheel_b;
  std::uint8_t& far = towards_b ? pins_.wheel_b : pins_.wheel_a;
  for (int axle = 0; axle < kAxlesShown; ++axle) {
    for (std::uint8_t* sensor : {&near, &far, &near, &far}) {
      *sensor ^= way_bit;
      hold(pins_, firmware::kWheelSettles);
    }
  }
  pins_.vehicle &= ~way_bit;
  hold(pins_, firmware::kVehicleClears);
}

// The world times a crossing's barriers from the bell. They count as down only if the controller has let
// go of them as well, and as up for as long as it holds them while the lamps warn.
std::uint8_t BoxRig::contacts(const BoxReading& truth) const {
  using namespace firmware::contact;
  const bool held = (outputs_ & pin::kHoldBarriersUp) != 0;
  const bool warning = (outputs_ & pin::kBell) != 0;
  std::uint8_t made = 0;
  if (truth.point) made |= *truth.point == 0 ? kPointFirst : kPointSecond;
  if (truth.road == RoadState::closed && !held) made |= kBarriersDown;
  if (truth.road == RoadState::open || (held && warning && (pins_.contacts & kBarriersUp) != 0)) {
    made |= kBarriersUp;
  }
  return made;
}

BoxOutputs BoxRig::drive() {
  outputs_ = hold(pins_, 0);
  BoxOutputs outputs{.close_road = (outputs_ & pin::kBell) != 0};
  if ((outputs_ & pin::kMotorToFirst) != 0) outputs.point = Way{0};
  if ((outputs_ & pin::kMotorToSecond) != 0) outputs.point = Way{1};
  return outputs;
}

void TrainRig::sense(Seconds now, const TrainReading& truth) {
  if (truth.beacon && truth.beacon != beacon_) {
    beacon_ = truth.beacon;
    firmware::Inputs passing = turn_wheels_to(beacon_->odometer);
    passing.beacon = index(beacon_->beacon);
    hold(passing, 0);
  }
  const firmware::Millis elapsed = behind(now);
  speed_pulses_owed_ += truth.speed * ModbusSettings{}.speed_pulses * elapsed / 1000;
  const auto speed_pulses = static_cast<std::uint32_t>(speed_pulses_owed_);
  speed_pulses_owed_ -= speed_pulses;
  firmware::Inputs running = turn_wheels_to(truth.odometer);
  running.speed_pulses = speed_pulses;
  hold(running, elapsed);
}

firmware::Inputs TrainRig::turn_wheels_to(Metres odometer) {
  const std::int64_t more = std::llround(odometer * ModbusSettings{}.wheel_pulses) - wheel_pulses_;
  wheel_pulses_ += more;
  return {.contacts = more < 0 ? against_reverser_ : std::uint8_t{0},
          .wheel_pulses = static_cast<std::uint32_t>(std::abs(more))};
}

TrainOutputs TrainRig::drive(TrainOutputs from_daemon) {
  const firmware::Outputs pins = hold({}, 0);
  from_daemon.traction = (pins & pin::kAllowTraction) != 0;
  from_daemon.emergency_brake = (pins & pin::kReleaseBrake) == 0;
  // The controller is read every cycle. A watch that its rounded odometer has yet to reach, or that a dead
  // daemon left behind, would fire again and again at one instant.
  from_daemon.watch = {.envelope = {kInfinity}};
  from_daemon.heading.reset();
  if ((pins & pin::kReverserAb) != 0) from_daemon.heading = Heading::ab;
  if ((pins & pin::kReverserBa) != 0) from_daemon.heading = Heading::ba;
  against_reverser_ =
      from_daemon.heading == Heading::ba ? firmware::contact::kRollsAb : firmware::contact::kRollsBa;
  return from_daemon;
}

}  // namespace railmesh
