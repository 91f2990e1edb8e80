#include "dispatch/dispatch.hpp"

#include <fmt/core.h>

#include <random>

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
  Procedure::for_all_that_answer(procedure.desk.plan[train].boxes(), [&](BoxId box) {
    if (procedure.status(box).commissioned) return procedure.send(box, Withdraw{train});
    procedure.desk.line.send(box, Withdraw{train}, procedure.by);  // a blank box of release 1.0 refuses
  });
}

Result perform(const Procedure& procedure, const Instruction& instruction,
               const std::optional<Whereabouts>& whereabouts) {
  const auto train = [&] { return target<TrainId>(instruction, "train"); };
  const auto box = [&] { return target<BoxId>(instruction, "box"); };
  const auto segment = [&] { return target<SegmentId>(instruction, "segment"); };
  switch (instruction.verb) {
    case Verb::hold: procedure.send(train(), Hold{}); break;
    case Verb::resume: procedure.send(train(), Resume{}); break;
    case Verb::cancel: procedure.send(train(), Cancel{}); break;
    case Verb::withdraw: withdraw(procedure, train()); break;
    case Verb::block:
    case Verb::unblock: return {.holders = block(procedure, segment(), instruction.verb == Verb::block)};
    case Verb::limit: return {.notice = limit(procedure, segment(), instruction.speed)};
    case Verb::direction: change_direction(procedure, segment(), instruction.direction); break;
    case Verb::close: procedure.send(box(), SetMode{CrossingMode::closed}); break;
    case Verb::open: procedure.send(box(), SetMode{CrossingMode::open}); break;
    case Verb::restore_automatic: procedure.send(box(), SetMode{CrossingMode::automatic}); break;
    case Verb::release: procedure.send(box(), Release{}); break;
    case Verb::commission:
      if (std::holds_alternative<BoxId>(instruction.target))
        return {.to_restate = commission(procedure, box())};
      if (!whereabouts) throw Refused("to commission a train, say where it stands");
      return {.to_restate = commission(procedure, train(), *whereabouts)};
  }
  return {};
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

std::uint64_t random_number() {
  std::random_device entropy;
  return std::uint64_t{entropy()} << 32U | entropy();
}

Life random_life() {
  return life_from(random_number());
}

Result carry_out(const Desk& desk, const Instruction& instruction,
                 const std::optional<Whereabouts>& whereabouts) {
  Result result;
  Refusal refusal = attempt([&] { result = perform({desk, instruction.by}, instruction, whereabouts); });
  result.refusal = std::move(refusal);
  follow_up_limit(desk, result);
  return result;
}

Refusal settle_direction(const Desk& desk, SegmentId segment, const std::string& by) {
  return attempt([&] { settle({desk, by}, segment); });
}

}  // namespace railmesh::dispatch
