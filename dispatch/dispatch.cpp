#include "dispatch/dispatch.hpp"

#include <fmt/core.h>

#include "dispatch/procedure.hpp"

namespace railmesh::dispatch {
namespace {

template <typename Id>
Id target(const Instruction& instruction, std::string_view kind) {
  if (const auto* id = std::get_if<Id>(&instruction.target)) return *id;
  throw Refused(fmt::format("{} takes a {}", name_of(instruction.verb), kind));
}

// The train's own computer may be dead, so its silence does not stop the boxes from being told.
void withdraw(const Procedure& procedure, TrainId train) {
  if (const auto status = procedure.desk.line.status(train); status && status->commissioned)
    procedure.send(train, Retire{});
  for (const BoxId box : procedure.desk.plan[train].boxes()) {
    if (procedure.status(box).commissioned) procedure.send(box, Withdraw{train});
  }
}

void perform(const Procedure& procedure, const Instruction& instruction,
             const std::optional<Whereabouts>& whereabouts) {
  const auto train = [&] { return target<TrainId>(instruction, "train"); };
  const auto box = [&] { return target<BoxId>(instruction, "box"); };
  const auto segment = [&] { return target<SegmentId>(instruction, "segment"); };
  const auto at_both_ends = [&](auto command) {
    for (const BoxId end : procedure.desk.scenario.network.end_boxes(segment())) {
      command.track = procedure.track(end, segment());
      procedure.send(end, command);
    }
  };
  switch (instruction.verb) {
    case Verb::hold: return procedure.send(train(), Hold{});
    case Verb::resume: return procedure.send(train(), Resume{});
    case Verb::cancel: return procedure.send(train(), Cancel{});
    case Verb::withdraw: return withdraw(procedure, train());
    case Verb::block: return at_both_ends(SetBlocked{.blocked = true});
    case Verb::unblock: return at_both_ends(SetBlocked{.blocked = false});
    case Verb::limit: return at_both_ends(SetLimit{.limit = instruction.speed});
    case Verb::direction: return change_direction(procedure, segment(), instruction.direction);
    case Verb::close: return procedure.send(box(), SetMode{CrossingMode::closed});
    case Verb::open: return procedure.send(box(), SetMode{CrossingMode::open});
    case Verb::restore_automatic: return procedure.send(box(), SetMode{CrossingMode::automatic});
    case Verb::release: return procedure.send(box(), Release{});
    case Verb::commission:
      if (std::holds_alternative<BoxId>(instruction.target)) return commission(procedure, box());
      if (!whereabouts) throw Refused("to commission a train, say where it stands");
      return commission(procedure, train(), *whereabouts);
  }
}

template <typename Calls>
Refusal attempt(Calls calls) {
  try {
    calls();
    return {};
  } catch (const Refused& refused) {
    return refused.what();
  }
}

}  // namespace

Refusal carry_out(const Desk& desk, const Instruction& instruction,
                  const std::optional<Whereabouts>& whereabouts) {
  return attempt([&] { perform({desk, instruction.by}, instruction, whereabouts); });
}

Refusal settle_direction(const Desk& desk, SegmentId segment, const std::string& by) {
  return attempt([&] { settle({desk, by}, segment); });
}

}  // namespace railmesh::dispatch
