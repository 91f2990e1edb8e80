// A change of direction is a transaction over the segment's boxes. The A-side box decides it: the change
// has happened exactly if that box has committed. While a box has it prepared, it grants the segment to
// nobody.

#include <random>

#include "dispatch/errand.hpp"

namespace railmesh::dispatch {

void settle(const Errand& errand, SegmentId segment) {
  const std::vector<BoxId> boxes = errand.desk.scenario.network.keepers(segment);
  for (const BoxId box : boxes) {
    const std::optional<Action> action = errand.status(box).action;
    if (!action || action->track != errand.track(box, segment)) continue;
    bool commit = false;
    if (box != boxes.front()) {
      const BoxStatus decider = errand.status(boxes.front());
      const Track track = errand.track(boxes.front(), segment);
      if (!decider.commissioned || (decider.action && decider.action->track == track)) {
        throw Refused(errand.desk.scenario[boxes.front()].name +
                      " cannot yet say how the change of direction ended");
      }
      commit = decider.rules[track].direction == action->direction;
    }
    errand.send(box, Decide{action->id, commit});
  }
}

void change_direction(const Errand& errand, SegmentId segment, Direction direction) {
  settle(errand, segment);
  const std::vector<BoxId> boxes = errand.desk.scenario.network.keepers(segment);
  std::random_device entropy;  // two operators must not take each other's change for their own
  const std::uint64_t id = std::uint64_t{entropy()} << 32U | entropy();
  try {
    for (const BoxId box : boxes) errand.send(box, Prepare{{id, errand.track(box, segment), direction}});
    for (const BoxId box : boxes) errand.send(box, Decide{id, true});
  } catch (const Refused& refused) {
    if (settle_direction(errand.desk, segment, errand.by).empty()) throw;
    throw Refused(std::string(refused.what()) +
                  "; no train gets the segment until the instruction is given again");
  }
}

}  // namespace railmesh::dispatch
