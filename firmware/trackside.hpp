#pragma once

// The I/O controller beside a switch box. It has everything that any kind of box needs; what is not wired
// does no harm.

#include "firmware/axle_counter.hpp"
#include "firmware/level_crossing.hpp"
#include "firmware/point_machine.hpp"

namespace railmesh::firmware {

class Trackside {
 public:
  static constexpr Role kRole = Role::trackside;
  static constexpr Register kCommandAddress = reg::kTracksideCommand;
  static constexpr Millis kWatchdog = 2'000;

  // False, with nothing changed, if a value is not in the register map.
  bool obey(Register point, Register road);

  // The point is left alone, and the road stays as it was last ordered. Counting goes on.
  void go_safe() { point_.order(Lie::none); }

  void step(const Inputs& inputs, Millis elapsed);
  void report(Status& status) const;
  [[nodiscard]] Outputs outputs() const { return point_.outputs() | crossing_.outputs(); }

 private:
  std::array<AxleCounter, kWays> counters_;
  PointMachine point_;
  LevelCrossing crossing_;
};

}  // namespace railmesh::firmware
