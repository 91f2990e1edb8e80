#include "firmware/onboard.hpp"

namespace railmesh::firmware {

bool Onboard::obey(Register drive, Register reverser) {
  if (Drive{drive} > Drive::traction || Reverser{reverser} > Reverser::ba) return false;
  drive_ = Drive{drive};
  wanted_ = Reverser{reverser} == Reverser::none ? reverser_ : Reverser{reverser};
  act_if_at_rest();
  return true;
}

void Onboard::go_safe() {
  drive_ = Drive::emergency_brake;
  wanted_ = reverser_;
  tripped_ = true;
}

void Onboard::step(const Inputs& inputs, Millis elapsed) {
  odometer_ += inputs.wheel_pulses;
  if (rolls_backwards(inputs.contacts)) backwards_ += inputs.wheel_pulses;
  if (inputs.beacon) sighting_ = {*inputs.beacon, odometer_, backwards_};
  measure_speed(inputs.speed_pulses, elapsed);
  act_if_at_rest();
}

bool Onboard::rolls_backwards(std::uint8_t contacts) const {
  if (reverser_ == Reverser::none) return false;
  return (contacts & (reverser_ == Reverser::ab ? contact::kRollsBa : contact::kRollsAb)) != 0;
}

void Onboard::measure_speed(std::uint32_t pulses, Millis elapsed) {
  window_pulses_ += pulses;
  window_ += elapsed;
  if (window_ < kSpeedWindow) return;
  // Rounded up, so that a train that moves at all is never reported at rest.
  pulse_rate_ = static_cast<std::uint32_t>((window_pulses_ * 1000 + window_ - 1) / window_);
  window_pulses_ = 0;
  window_ = 0;
}

void Onboard::act_if_at_rest() {
  if (pulse_rate_ != 0) return;
  tripped_ = false;
  reverser_ = wanted_;
}

void Onboard::report(Status& status) const {
  put(status, reg::kOdometer, odometer_);
  put(status, reg::kBackwards, backwards_);
  put(status, reg::kSpeed, pulse_rate_);
  if (braking()) status[reg::kFlags] |= flag::kBrakeApplied;
  if (!sighting_) return;
  status[reg::kBeaconSeen] = 1;
  put(status, reg::kBeacon, sighting_->beacon);
  put(status, reg::kBeaconOdometer, sighting_->odometer);
  put(status, reg::kBeaconBackwards, sighting_->backwards);
}

Outputs Onboard::outputs() const {
  Outputs outputs = 0;
  if (reverser_ == Reverser::ab) outputs |= output::kReverserAb;
  if (reverser_ == Reverser::ba) outputs |= output::kReverserBa;
  if (braking()) return outputs;
  outputs |= output::kReleaseBrake;
  if (drive_ == Drive::traction && reverser_ == wanted_) outputs |= output::kAllowTraction;
  return outputs;
}

}  // namespace railmesh::firmware
