#include "firmware/point_machine.hpp"

namespace railmesh::firmware {

void PointMachine::order(Lie wanted) {
  wanted_ = wanted;
  start_motor_if_needed();
}

void PointMachine::step(bool first_contact, bool second_contact, Millis elapsed) {
  first_.step(first_contact, elapsed);
  second_.step(second_contact, elapsed);
  rested_for_ = add_up_to(kMotorRest, rested_for_, elapsed);
  if (driving_to_ != Lie::none) {
    driven_for_ = add_up_to(kLongestThrow, driven_for_, elapsed);
    if (detected() == driving_to_) {
      driving_to_ = Lie::none;
    } else if (driven_for_ == kLongestThrow) {
      driving_to_ = Lie::none;
      rested_for_ = 0;
    }
  }
  start_motor_if_needed();
}

void PointMachine::start_motor_if_needed() {
  if (wanted_ == Lie::none || wanted_ == driving_to_ || resting()) return;
  if (driving_to_ == Lie::none && wanted_ == detected()) return;
  driving_to_ = wanted_;
  driven_for_ = 0;
  first_ = second_ = {};  // a throw that is turned back must prove its position afresh
}

Lie PointMachine::detected() const {
  if (first_.on() == second_.on()) return Lie::none;  // both at once is a short circuit
  return first_.on() ? Lie::first : Lie::second;
}

Lie PointMachine::lie() const {
  const bool settled = driving_to_ == Lie::none && (wanted_ == Lie::none || wanted_ == detected());
  return settled ? detected() : Lie::none;
}

Outputs PointMachine::outputs() const {
  switch (driving_to_) {
    case Lie::first: return output::kMotorToFirst;
    case Lie::second: return output::kMotorToSecond;
    case Lie::none: break;
  }
  return 0;
}

}  // namespace railmesh::firmware
