#include "simulator/memory/board.hpp"

namespace railmesh::simulator {
namespace {

constexpr Seconds kTimerSlack = 1e-6;  // so that rounding never wakes a node before its own clock says

std::uint64_t stream_of(NodeId node) {
  return 16 + 2 * std::visit([](auto id) { return index(id); }, node) + node.index();
}

}  // namespace

Board::Board(RunContext& context, Outside& outside, NodeId node)
    : context_(context),
      outside_(outside),
      node_(node),
      random_(context.seed, stream_of(node)),
      timer_(context.agenda, [this] { sense(); }) {}

void Board::power_on() {
  const auto prevents = [&](FaultKind kind) { return faults_.has(kind); };
  if (up_ || std::ranges::any_of(
                 std::array{FaultKind::crash, FaultKind::wipe, FaultKind::journal_damage, FaultKind::pause},
                 prevents))
    return;
  up_ = true;
  clock_.restart(context_.agenda.now());
  boot();
}

void Board::strike(const Fault& fault, bool active) {
  faults_.set(fault.kind, active);
  const bool erases = fault.kind == FaultKind::wipe || fault.kind == FaultKind::journal_damage;
  if (fault.kind == FaultKind::crash && fault.after_effects) {
    effects_left_ = active && up_ ? *fault.after_effects : kImmortal;
  } else if (active && (fault.kind == FaultKind::crash || erases)) {
    die(false);
    if (erases) erase_disk();
  } else if (fault.kind == FaultKind::clock_drift) {
    clock_.drift(context_.agenda.now(), faults_.has(fault.kind), random_);
    if (faults_.has(fault.kind)) sense();
  } else if (active && fault.kind == FaultKind::pause) {
    fall_silent();
  }
  if (active) return;
  sense();
  if (running()) {
    for (Agenda::Task& take : std::exchange(backlog_, {})) deliver(std::move(take));
  }
  power_on();
}

void Board::die(bool last_save_lost) {
  effects_left_ = kImmortal;
  if (!std::exchange(up_, false)) return;
  backlog_.clear();
  shut_down(last_save_lost);
  fall_silent();
}

bool Board::may_save() {
  if (faults_.has(FaultKind::disk_full)) {
    publish(Alarms(alarms_).set(index(Alarm::journal_failure)));
  } else if (effects_left_ > 0) {
    return may_act();
  }
  die(true);
  return false;
}

bool Board::may_act() {
  if (up_ && effects_left_ == 0) die(false);
  if (up_ && effects_left_ != kImmortal) --effects_left_;
  return up_;
}

void Board::wake_at(Seconds time) {
  timer_.set(clock_.when(time) + kTimerSlack);
}

void Board::publish(Alarms alarms) {
  if (std::exchange(alarms_, alarms) != alarms) context_.reports.on_alarms(node_, alarms);
}

}  // namespace railmesh::simulator
