#include "firmware/level_crossing.hpp"

namespace railmesh::firmware {

void LevelCrossing::order(RoadOrder wanted) {
  const bool close = wanted == RoadOrder::close;
  if (close && !closing_) warned_for_ = 0;
  closing_ = close;
  ever_opened_ = ever_opened_ || !close;
}

void LevelCrossing::step(bool up_contact, bool down_contact, Millis elapsed) {
  up_.step(up_contact, elapsed);
  down_.step(down_contact, elapsed);
  if (closing_) warned_for_ = add_up_to(kBarriersFall, warned_for_, elapsed);
}

RoadPhase LevelCrossing::phase() const {
  if (!closing_) return barriers_up() ? RoadPhase::open : RoadPhase::warning;
  return warned_for_ == kBarriersFall && barriers_down() ? RoadPhase::closed : RoadPhase::warning;
}

Outputs LevelCrossing::outputs() const {
  using namespace output;
  const Outputs red_unless_up = barriers_up() ? 0 : kRed;
  if (!closing_) return kHoldBarriersUp | red_unless_up;
  if (warned_for_ == kBarriersFall) return kBell | kRed;
  // Barriers that a power cut let fall must not rise again in front of a train.
  const Outputs hold = ever_opened_ || barriers_up() ? kHoldBarriersUp : 0;
  return kBell | hold | (warned_for_ < kAmberMillis ? kAmber | red_unless_up : kRed);
}

}  // namespace railmesh::firmware
