#pragma once

#include "firmware/pins.hpp"

namespace railmesh::firmware {

// An input that counts as changed only once its new level has lasted long enough.
class Debounced {
 public:
  constexpr Debounced(Millis to_rise, Millis to_fall) : to_rise_(to_rise), to_fall_(to_fall) {}

  // `raw` is the level that the input has had for the last `elapsed`.
  constexpr void step(bool raw, Millis elapsed) {
    const Millis needed = raw ? to_rise_ : to_fall_;
    differed_for_ = raw == level_ ? 0 : add_up_to(needed, differed_for_, elapsed);
    if (differed_for_ < needed) return;
    level_ = raw;
    differed_for_ = 0;
  }

  [[nodiscard]] constexpr bool on() const { return level_; }

 private:
  Millis to_rise_;
  Millis to_fall_;
  Millis differed_for_ = 0;
  bool level_ = false;
};

inline constexpr Millis kContactSettles = 20;

// A contact that proves a position: slow to be believed, and disbelieved at once.
class ProvingContact : public Debounced {
 public:
  constexpr ProvingContact() : Debounced(kContactSettles, 2) {}
};

}  // namespace railmesh::firmware
