#pragma once

// The I/O controller on a train: odometer, speed, beacons, traction cut-off, emergency brake and reverser.

#include "firmware/pins.hpp"
#include "firmware/registers.hpp"

namespace railmesh::firmware {

inline constexpr Millis kSpeedWindow = 100;

class Onboard {
 public:
  static constexpr Role kRole = Role::train;
  static constexpr Register kCommandAddress = reg::kTrainCommand;
  static constexpr Millis kWatchdog = 500;

  // False, with nothing changed, if a value is not in the register map.
  bool obey(Register drive, Register reverser);

  // The brake stays on until the train stands, so a daemon that stutters cannot pump it.
  void go_safe();

  void step(const Inputs& inputs, Millis elapsed);
  void report(Status& status) const;
  [[nodiscard]] Outputs outputs() const;

 private:
  struct Sighting {
    std::uint32_t beacon = 0;
    std::uint64_t odometer = 0;
    std::uint32_t backwards = 0;
  };

  [[nodiscard]] bool rolls_backwards(std::uint8_t contacts) const;
  void measure_speed(std::uint32_t pulses, Millis elapsed);
  void act_if_at_rest();
  [[nodiscard]] bool braking() const { return tripped_ || drive_ == Drive::emergency_brake; }

  Drive drive_ = Drive::emergency_brake;
  bool tripped_ = false;
  Reverser wanted_ = Reverser::none;
  Reverser reverser_ = Reverser::none;

  std::uint64_t odometer_ = 0;
  std::uint32_t backwards_ = 0;
  std::optional<Sighting> sighting_;
  std::uint32_t pulse_rate_ = 0;
  std::uint64_t window_pulses_ = 0;
  Millis window_ = 0;
};

}  // namespace railmesh::firmware
