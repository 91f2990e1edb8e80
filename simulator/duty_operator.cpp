#include "simulator/duty_operator.hpp"

#include <fmt/core.h>

namespace railmesh::simulator {
namespace {

constexpr Seconds kTryAgain = 30;
constexpr Seconds kAskAfterLimit = 2;
constexpr std::uint64_t kLifeStream = 4;
constexpr const char* kSimulatedOperator = "simulated operator";

std::optional<Verb> remedy(Alarm alarm) {
  if (alarm == Alarm::not_commissioned || alarm == Alarm::position_lost) return Verb::commission;
  if (alarm == Alarm::sensor_disagreement) return Verb::release;
  return std::nullopt;  // the others end with their cause
}

}  // namespace

DutyOperator::DutyOperator(RunContext& context, dispatch::Line& line, std::function<void(const Event&)> log)
    : context_(context),
      random_(context.seed, kLifeStream),
      desk_{context.scenario, context.plan, line, [this] { return dispatch::life_from(random_.next()); }},
      log_(std::move(log)),
      restating_(context.agenda, [this] { restate(); }) {}

void DutyOperator::start() {
  for (const ScriptedInstruction& command : context_.scenario.commands) {
    context_.agenda.at(command.at, [this, &command] { give(command); });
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
  attempt({.verb = *remedy(alarm),
           .target = std::visit([](auto id) { return Target(id); }, node),
           .by = kSimulatedOperator});
  context_.agenda.after(kTryAgain, [this, node, alarm, ticket] { answer(node, alarm, ticket); });
}

void DutyOperator::give(const ScriptedInstruction& command) {
  const Instruction& instruction = command.instruction;
  const std::uint64_t number = book_.enter(instruction);
  const dispatch::Refusal refusal = attempt(instruction);
  if (refusal.empty()) return;

  // Once a train is off the track, its boxes must hear of it sooner or later.
  const bool lifted =
      instruction.verb == Verb::withdraw && lifted_off_.contains(std::get<TrainId>(instruction.target));
  if (!lifted) {
    raise("command-refused", fmt::format("{} {}: {}", name_of(instruction.verb),
                                         context_.scenario.name_of_target(instruction.target), refusal));
  }
  if (lifted || command.insist) insist(instruction, number);
}

void DutyOperator::insist(const Instruction& instruction, std::uint64_t number) {
  context_.agenda.after(kTryAgain, [this, instruction, number] {
    const bool replaced = instruction.verb != Verb::withdraw && !book_.stands(instruction, number);
    if (!replaced && !attempt(instruction).empty()) insist(instruction, number);
  });
}

// With what must go before a command, and what must follow it.
dispatch::Refusal DutyOperator::attempt(const Instruction& instruction) {
  const Matter matter = matter_of(instruction.verb);
  if (matter == Matter::withdrawal) return lift_off(instruction);
  if (matter == Matter::block) {
    dispatch::Refusal refusal = restate_forgotten(std::get<SegmentId>(instruction.target));
    if (!refusal.empty()) return refusal;
  }
  if (matter != Matter::commissioning) return issue(instruction);

  const auto* box = std::get_if<BoxId>(&instruction.target);
  const NodeId node = box != nullptr ? NodeId(*box) : NodeId(std::get<TrainId>(instruction.target));
  const bool was_blank =
      raised_.contains({node, Alarm::not_commissioned}) || raised_.contains({node, Alarm::position_lost});
  if (box != nullptr && was_blank) {
    for (const TrainId train : lifted_off_) {
      if (contains(desk_.plan[train].boxes(), *box))
        carry_out(desk_, {.verb = Verb::withdraw, .target = train, .by = kSimulatedOperator});
    }
  }
  dispatch::Refusal refusal = issue(instruction);
  if (was_blank) forgetful_.insert(node);  // also if no answer came, since it may have been done all the same
  restate();
  return refusal;
}

dispatch::Refusal DutyOperator::lift_off(const Instruction& withdrawal) {
  const TrainId train = std::get<TrainId>(withdrawal.target);
  if (!lifted_off_.contains(train)) {
    if (context_.world[train].speed() > 0) return "a moving train cannot be taken off the track";
    lifted_off_.insert(train);
    context_.world.remove(train);
  }
  carry_out(desk_, {.verb = Verb::hold, .target = train, .by = withdrawal.by});
  return issue(withdrawal);
}

dispatch::Refusal DutyOperator::issue(const Instruction& instruction) {
  Commanded news{instruction.verb, instruction.target, Effect::given, instruction.speed};
  log_(news);
  dispatch::Result result = carry_out(desk_, instruction, look_at(instruction));
  if (instruction.verb == Verb::direction) {
    const SegmentId segment = std::get<SegmentId>(instruction.target);
    if (result.done()) direction_of(segment).decided = instruction.direction;
    follow_up_direction(segment, instruction.direction);
  }
  if (!result.refusal.empty()) return result.refusal;

  news.effect = result.notice ? Effect::accepted : Effect::in_force;
  news.except = result.notice ? result.notice->unheard : result.holders;
  log_(news);
  if (!result.holders.empty()) {
    for (std::string& text : describe_holders(desk_, std::get<SegmentId>(instruction.target), result.holders))
      raise("blocked-while-held", std::move(text));
  }
  if (result.notice) await_limit(instruction, std::move(result));
  return {};
}

void DutyOperator::await_limit(const Instruction& instruction, dispatch::Result result) {
  context_.agenda.after(kAskAfterLimit, [this, instruction, result]() mutable {
    if (book_.standing(instruction.target, Matter::limit).speed != instruction.speed) return;
    follow_up_limit(desk_, result);
    if (result.notice) return await_limit(instruction, std::move(result));
    log_(Commanded{Verb::limit, instruction.target, Effect::in_force, instruction.speed});
  });
}

Instruction DutyOperator::standing(Target target, Matter matter) const {
  Instruction instruction = book_.standing(target, matter);
  instruction.by = kSimulatedOperator;
  return instruction;
}

// Boxes come before trains, so that no train is resumed before its limits are restated.
void DutyOperator::restate() {
  for (const NodeId node : std::vector(forgetful_.begin(), forgetful_.end())) {
    if (std::visit([this](auto id) { return restate(id); }, node)) forgetful_.erase(node);
  }
  if (!forgetful_.empty()) restating_.set(context_.agenda.now() + kTryAgain);
}

bool DutyOperator::restate(BoxId box) {
  const std::optional<BoxStatus> status = desk_.line.status(box);
  if (!status || !status->commissioned) return false;
  const Box& place = context_.scenario[box];
  bool done = place.mechanism() != Mechanism::barriers || issue(standing(box, Matter::mode)).empty();
  for (Track track{}; track < place.tracks(); ++track) {
    if (status->rules[track].forgotten)
      done &= attempt(standing(place.segment_of(track), Matter::block)).empty();
  }
  return done;
}

bool DutyOperator::restate(TrainId train) {
  if (lifted_off_.contains(train)) return true;
  const auto is_forgetful = [&](BoxId box) { return forgetful_.contains(box); };
  return std::ranges::none_of(desk_.plan[train].boxes(), is_forgetful) &&
         issue(standing(train, Matter::hold)).empty();
}

// The limit and the direction of a segment that no box remembers. They must be back before it is unblocked.
dispatch::Refusal DutyOperator::restate_forgotten(SegmentId segment) {
  bool forgotten = false;
  bool as_decided = true;
  const Direction direction = direction_of(segment).decided;
  for (const BoxId end : context_.scenario.network.end_boxes(segment)) {
    const std::optional<BoxStatus> status = desk_.line.status(end);
    if (!status || !status->commissioned) continue;
    const TrackRule& rule = status->rules[*context_.scenario[end].track_of(segment)];
    forgotten |= rule.forgotten;
    as_decided &= rule.direction == direction;
  }
  if (!forgotten) return {};
  dispatch::Refusal refusal = issue(standing(segment, Matter::limit));
  if (!refusal.empty() || as_decided) return refusal;
  return issue(
      {.verb = Verb::direction, .target = segment, .direction = direction, .by = kSimulatedOperator});
}

DutyOperator::KnownDirection& DutyOperator::direction_of(SegmentId segment) {
  const Direction at_first = context_.scenario[segment].direction;
  return directions_.try_emplace(segment, KnownDirection{at_first, at_first}).first->second;
}

// Until it is known how a change has ended, a train may run by either direction.
void DutyOperator::follow_up_direction(SegmentId segment, Direction asked) {
  const std::vector<BoxId> boxes = context_.scenario.network.end_boxes(segment);
  if (boxes.empty()) return;
  const bool settled = settle_direction(desk_, segment, kSimulatedOperator).empty();
  const std::optional<BoxStatus> decider = desk_.line.status(boxes.front());
  const Track track = *context_.scenario[boxes.front()].track_of(segment);
  KnownDirection& known = direction_of(segment);
  Direction allowed = known.announced | asked;
  if (settled && decider && decider->commissioned && !decider->rules[track].forgotten) {
    allowed = known.decided = decider->rules[track].direction;
  } else {
    context_.agenda.after(kTryAgain, [this, segment, asked] { follow_up_direction(segment, asked); });
  }
  if (std::exchange(known.announced, allowed) != allowed) log_(DirectionChanged{segment, allowed});
}

void DutyOperator::raise(std::string rule, std::string text) {
  log_(AlarmRaised{{std::move(rule), std::move(text), context_.agenda.now()}});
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
