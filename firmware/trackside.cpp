#include "firmware/trackside.hpp"

namespace railmesh::firmware {

bool Trackside::obey(Register point, Register road) {
  if (Lie{point} > Lie::second || RoadOrder{road} > RoadOrder::open) return false;
  point_.order(Lie{point});
  crossing_.order(RoadOrder{road});
  return true;
}

void Trackside::step(const Inputs& inputs, Millis elapsed) {
  for (std::size_t way = 0; way < kWays; ++way) {
    const auto on = [way](unsigned bits) { return (bits >> way & 1U) != 0; };
    counters_[way].step(on(inputs.wheel_a), on(inputs.wheel_b), on(inputs.vehicle), elapsed);
  }
  const auto made = [&inputs](unsigned bit) { return (inputs.contacts & bit) != 0; };
  point_.step(made(contact::kPointFirst), made(contact::kPointSecond), elapsed);
  crossing_.step(made(contact::kBarriersUp), made(contact::kBarriersDown), elapsed);
}

void Trackside::report(Status& status) const {
  status[reg::kPoint] = static_cast<Register>(point_.lie());
  status[reg::kRoad] = static_cast<Register>(crossing_.phase());
  if (point_.resting()) status[reg::kFlags] |= flag::kMotorResting;
  for (std::size_t way = 0; way < kWays; ++way) {
    status[reg::kPassages + way] = counters_[way].passages();
    if (counters_[way].occupied()) status[reg::kOccupied] |= 1U << way;
    if (counters_[way].saw_stray_wheel()) status[reg::kFlags] |= flag::kStrayWheel;
  }
}

}  // namespace railmesh::firmware
