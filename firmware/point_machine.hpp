#pragma once

// A point's motor and its two detection contacts.

#include "firmware/debounce.hpp"
#include "firmware/registers.hpp"

namespace railmesh::firmware {

// A motor that pushes against a jam for longer than this would burn out. It rests, and tries again.
inline constexpr Millis kLongestThrow = 30'000;
inline constexpr Millis kMotorRest = 10'000;

class PointMachine {
 public:
  // With Lie::none no throw begins. One under way ends, since half way is the worst place to stop.
  void order(Lie wanted);
  void step(bool first_contact, bool second_contact, Millis elapsed);

  // None from the moment that a throw is ordered, though the blades have yet to leave the contact.
  [[nodiscard]] Lie lie() const;
  [[nodiscard]] bool resting() const { return rested_for_ < kMotorRest; }
  [[nodiscard]] Outputs outputs() const;

 private:
  [[nodiscard]] Lie detected() const;
  void start_motor_if_needed();

  ProvingContact first_;
  ProvingContact second_;
  Lie wanted_ = Lie::none;
  Lie driving_to_ = Lie::none;
  Millis driven_for_ = 0;
  Millis rested_for_ = kMotorRest;
};

}  // namespace railmesh::firmware
