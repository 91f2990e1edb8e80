#pragma once

// The wiring between the simulated world and an emulated I/O controller: what the world's equipment does
// becomes pulses and contacts, and the controller's output pins become orders to that equipment.

#include "domain/field.hpp"
#include "runtime/equipment_settings.hpp"
#include "simulator/hardware/emulator.hpp"

namespace railmesh {

class Rig {
 public:
  // For the daemon's configuration.
  [[nodiscard]] ModbusSettings modbus() const;

 protected:
  Rig(const std::filesystem::path& image, firmware::Role role) : emulator_(image, role) {}

  // How far the controller's clock is behind the world's.
  [[nodiscard]] firmware::Millis behind(Seconds now) const;
  firmware::Outputs hold(const firmware::Inputs& inputs, firmware::Millis elapsed);

 private:
  Emulator emulator_;
  std::int64_t clock_ = 0;  // milliseconds
};

class BoxRig : public Rig {
 public:
  explicit BoxRig(const std::filesystem::path& image) : Rig(image, firmware::Role::trackside) {}

  // Call it on every change, and often enough for the controller's timers. The controller's clock runs
  // ahead for the moment that a changed input takes to settle.
  void sense(Seconds now, const BoxReading& truth);
  BoxOutputs drive();

 private:
  void roll_axles(std::uint8_t way_bit, bool towards_b);
  [[nodiscard]] std::uint8_t contacts(const BoxReading& truth) const;

  firmware::Inputs pins_;
  firmware::Outputs outputs_ = 0;
  std::array<std::uint16_t, kMaxWays> counts_{};
};

class TrainRig : public Rig {
 public:
  explicit TrainRig(const std::filesystem::path& image) : Rig(image, firmware::Role::train) {}

  // Call it every kTrainCycle while the train moves.
  void sense(Seconds now, const TrainReading& truth);

  // The cab display is the daemon's own, and passes through.
  TrainOutputs drive(TrainOutputs from_daemon);

 private:
  firmware::Inputs turn_wheels_to(Metres odometer);

  std::uint8_t against_reverser_ = 0;  // the contact that says so
  std::int64_t wheel_pulses_ = 0;
  double speed_pulses_owed_ = 0;
  std::optional<BeaconSighting> beacon_;
};

}  // namespace railmesh
