// A change of direction is a transaction over the segment's boxes. The A-side box decides it: the change
// has happened exactly if that box has committed. While a box has it prepared, it grants the segment to
// nobody.

#include "dispatch/procedure.hpp"

namespace railmesh::dispatch {

void settle(const Procedure& procedure, SegmentId segment) {
  const std::vector<BoxId> boxes = procedure.desk.scenario.network.end_boxes(segment);
  for (const BoxId box : boxes) {
    const std::optional<Action> action = procedure.status(box).action;
    if (!action || action->track != procedure.track(box, segment)) continue;
    bool commit = false;
    if (box != boxes.front()) {
      const BoxStatus decider = procedure.status(boxes.front());
      const Track track = procedure.track(boxes.front(), segment);
      if (!decider.commissioned || (decider.action && decider.action->track == track)) {
        throw Refused(procedure.desk.scenario[boxes.front()].name +
                      " cannot yet say how the change of direction ended");
      }
      commit = decider.rules[track].direction == action->direction;
    }
    procedure.send(box, Decide{action->id, commit});
  }
}

void change_direction(const Procedure& procedure, SegmentId segment, Direction direction) {
  settle(procedure, segment);
  const std::vector<BoxId> boxes = procedure.desk.scenario.network.end_boxes(segment);
  const std::uint64_t id = random_number();  // two operators must not take each other's change for their own
  try {
    for (const BoxId box : boxes)
      procedure.send(box, Prepare{{id, procedure.track(box, segment), direction}});
    for (const BoxId box : boxes) procedure.send(box, Decide{id, true});
  } catch (const Refused& refused) {
    if (settle_direction(procedure.desk, segment, procedure.by).empty()) throw;
    throw Refused(std::string(refused.what()) +
                  "; no train gets the segment until the instruction is given again");
  }
}

}  // namespace railmesh::dispatch
