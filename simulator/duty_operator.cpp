#include "simulator/duty_operator.hpp"

#include <fmt/core.h>

namespace railmesh::simulator {
namespace {

constexpr Seconds kTryAgain = 30;
constexpr const char* kSimulatedOperator = "simulated operator";

std::optional<Verb> remedy(Alarm alarm) {
  if (alarm == Alarm::not_commissioned || alarm == Alarm::position_lost) return Verb::commission;
  if (alarm == Alarm::sensor_disagreement) return Verb::release;
  return std::nullopt;  // the others end with their cause
}

}  // namespace

DutyOperator::DutyOperator(RunContext& context, dispatch::Line& line, std::function<void(const Event&)> log)
    : context_(context), desk_{context.scenario, context.plan, line}, log_(std::move(log)) {
  for (const ScriptedInstruction& command : context.scenario.commands) {
    context.agenda.at(command.at, [this, &command] { give(command.instruction); });
  }
}

Alarms DutyOperator::hear(NodeId node, Alarms alarms) {
  Alarms fresh;
  for (std::size_t i = 0; i < alarms.size(); ++i) {
    const auto alarm = static_cast<Alarm>(i);
    if (!alarms[i]) raised_.erase({node, alarm});
    fresh[i] = alarms[i] && raised_.try_emplace({node, alarm}, ++tickets_).second;
    if (!fresh[i] || !remedy(alarm)) continue;
    context_.agenda.after(context_.scenario.settings.operator_delay,
                          [this, node, alarm, ticket = tickets_] { answer(node, alarm, ticket); });
  }
  return fresh;
}

void DutyOperator::answer(NodeId node, Alarm alarm, std::uint64_t ticket) {
  const auto raised = raised_.find({node, alarm});
  if (raised == raised_.end() || raised->second != ticket) return;
  Instruction instruction{.verb = *remedy(alarm), .by = kSimulatedOperator};
  std::visit([&](auto id) { instruction.target = id; }, node);
  carry_out(desk_, instruction, look_at(instruction));
  context_.agenda.after(kTryAgain, [this, node, alarm, ticket] { answer(node, alarm, ticket); });
}

void DutyOperator::give(const Instruction& instruction) {
  const auto* train = std::get_if<TrainId>(&instruction.target);
  dispatch::Refusal refusal;
  if (instruction.verb != Verb::withdraw || train == nullptr) {
    refusal = carry_out(desk_, instruction, look_at(instruction));
  } else if (context_.world[*train].speed() > 0) {
    refusal = "a moving train cannot be taken off the track";
  } else {
    context_.world.remove(*train);
    carry_out(desk_, {.verb = Verb::hold, .target = *train, .by = instruction.by});
    insist(instruction);
  }
  if (const auto* segment = std::get_if<SegmentId>(&instruction.target);
      segment != nullptr && instruction.verb == Verb::direction) {
    follow_up_direction(*segment);
  }
  if (refusal.empty()) return;
  const std::string target =
      std::visit([&](auto id) { return context_.scenario[id].name; }, instruction.target);
  log_(AlarmRaised{{"command-refused", fmt::format("{} {}: {}", name_of(instruction.verb), target, refusal),
                    context_.agenda.now()}});
}

void DutyOperator::insist(const Instruction& instruction) {
  if (!carry_out(desk_, instruction).empty())
    context_.agenda.after(kTryAgain, [this, instruction] { insist(instruction); });
}

void DutyOperator::follow_up_direction(SegmentId segment) {
  const std::vector<BoxId> boxes = context_.scenario.network.end_boxes(segment);
  if (boxes.empty()) return;
  const bool settled = settle_direction(desk_, segment, kSimulatedOperator).empty();
  const std::optional<BoxStatus> decider = desk_.line.status(boxes.front());
  if (!settled || !decider || !decider->commissioned) {
    return context_.agenda.after(kTryAgain, [this, segment] { follow_up_direction(segment); });
  }
  const Direction now = decider->rules[*context_.scenario[boxes.front()].track_of(segment)].direction;
  Direction& known = directions_.try_emplace(segment, context_.scenario[segment].direction).first->second;
  if (std::exchange(known, now) != now) log_(DirectionChanged{segment, now});
}

std::optional<Whereabouts> DutyOperator::look_at(const Instruction& instruction) const {
  const auto* train = std::get_if<TrainId>(&instruction.target);
  if (train == nullptr) return std::nullopt;
  const Vehicle& vehicle = context_.world[*train];
  const TrainMoved at = vehicle.position();
  if (!at.segments.empty())
    return Whereabouts{Whereabouts::Presence::on_line, at.segments.back(), at.head, at.heading,
                       vehicle.calls()};
  const bool waiting = vehicle.presence() == Body::Presence::outside;
  return Whereabouts{.place = waiting ? Whereabouts::Presence::not_entered : Whereabouts::Presence::left,
                     .calls = vehicle.calls()};
}

}  // namespace railmesh::simulator
