#include "dispatch/dispatch.hpp"

#include <fmt/core.h>

#include "dispatch/errand.hpp"

namespace railmesh::dispatch {
namespace {

template <typename Id>
Id target(const Instruction& instruction, std::string_view kind) {
  if (const auto* id = std::get_if<Id>(&instruction.target)) return *id;
  throw Refused(fmt::format("{} takes a {}", name_of(instruction.verb), kind));
}

// The train's own computer may be dead, so its silence does not stop the boxes from being told.
void withdraw(const Errand& errand, TrainId train) {
  if (const auto status = errand.desk.line.status(train); status && status->commissioned)
    errand.send(train, Retire{});
  for (const BoxId box : errand.desk.plan[train].boxes()) {
    if (errand.status(box).commissioned) errand.send(box, Withdraw{train});
  }
}

void perform(const Errand& errand, const Instruction& instruction,
             const std::optional<Whereabouts>& whereabouts) {
  const auto train = [&] { return target<TrainId>(instruction, "train"); };
  const auto box = [&] { return target<BoxId>(instruction, "box"); };
  const auto segment = [&] { return target<SegmentId>(instruction, "segment"); };
  const auto at_both_ends = [&](auto command) {
    for (const BoxId end : errand.desk.scenario.network.keepers(segment())) {
      command.track = errand.track(end, segment());
      errand.send(end, command);
    }
  };
  switch (instruction.verb) {
    case Verb::hold: return errand.send(train(), Hold{});
    case Verb::resume: return errand.send(train(), Resume{});
    case Verb::cancel: return errand.send(train(), Cancel{});
    case Verb::withdraw: return withdraw(errand, train());
    case Verb::block: return at_both_ends(SetBlocked{.blocked = true});
    case Verb::unblock: return at_both_ends(SetBlocked{.blocked = false});
    case Verb::limit: return at_both_ends(SetLimit{.limit = instruction.speed});
    case Verb::direction: return change_direction(errand, segment(), instruction.direction);
    case Verb::close: return errand.send(box(), SetMode{CrossingMode::closed});
    case Verb::open: return errand.send(box(), SetMode{CrossingMode::open});
    case Verb::restore_automatic: return errand.send(box(), SetMode{CrossingMode::automatic});
    case Verb::release: return errand.send(box(), Release{});
    case Verb::commission:
      if (std::holds_alternative<BoxId>(instruction.target)) return commission(errand, box());
      if (!whereabouts) throw Refused("to commission a train, say where it stands");
      return commission(errand, train(), *whereabouts);
  }
}

template <typename Procedure>
Refusal attempt(Procedure procedure) {
  try {
    procedure();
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
