#pragma once

// A level crossing's lamps, bell and barriers.

#include "firmware/debounce.hpp"
#include "firmware/registers.hpp"

namespace railmesh::firmware {

inline constexpr Millis kAmberMillis = 3'000;
inline constexpr Millis kRedMillis = 5'000;

// It starts by closing: after a power cut, a train may hold a permission that only the daemon knows of.
class LevelCrossing {
 public:
  void order(RoadOrder wanted);
  void step(bool up_contact, bool down_contact, Millis elapsed);

  [[nodiscard]] RoadPhase phase() const;
  [[nodiscard]] Outputs outputs() const;

 private:
  static constexpr Millis kBarriersFall = kAmberMillis + kRedMillis;

  [[nodiscard]] bool barriers_up() const { return up_.on() && !down_.on(); }
  [[nodiscard]] bool barriers_down() const { return down_.on() && !up_.on(); }

  ProvingContact up_;
  ProvingContact down_;
  bool closing_ = true;
  Millis warned_for_ = 0;
  bool ever_opened_ = false;
};

}  // namespace railmesh::firmware
