#include "switchbox/commands.hpp"

#include <cmath>

#include "switchbox/grants.hpp"

namespace railmesh::switchbox {
namespace {

using Refusal = std::string_view;
constexpr Refusal kNoSuchTrack = "the box has no such track";
constexpr Refusal kNoSuchTrain = "the line has no such train";

Refusal carry_out(const Config& config, Durable& durable, const SetBlocked& command) {
  if (command.track >= config.tracks) return kNoSuchTrack;
  durable.rules[command.track].blocked = command.blocked;
  durable.rules[command.track].forgotten = false;
  return {};
}

Refusal carry_out(const Config& config, Durable& durable, const SetLimit& command) {
  if (command.track >= config.tracks) return kNoSuchTrack;
  if (command.limit && !(std::isfinite(*command.limit) && *command.limit > 0))
    return "a limit must be above zero";
  durable.rules[command.track].limit = command.limit;
  return {};
}

Refusal carry_out(const Config& config, Durable& durable, const SetMode& command) {
  if (config.mechanism != Mechanism::barriers) return "the box is not a level crossing";
  durable.mode = command.mode;
  return {};
}

Refusal carry_out(const Config& config, Durable& durable, const Prepare& command) {
  const Action& action = command.action;
  if (action.track >= config.tracks) return kNoSuchTrack;
  if (action.direction == Direction::none) return "a direction must be ab, ba or both";
  if (durable.action && durable.action != action) return "another change of direction is undecided";

  // A train may hold the segment and wait to turn back on it. Lifting a restriction must not wait for that
  // one.
  const TrackRule& rule = durable.rules[action.track];
  const bool lifts = rule.direction != Direction::both && action.direction == Direction::both;
  const Direction tolerated = lifts || rule.forgotten ? action.direction : Direction::none;
  const auto holds_it = [&](const Record& record) {
    return !covers(tolerated, record.held.reserved[action.track]);
  };
  if (std::ranges::any_of(durable.records, holds_it)) return "a train holds the segment";
  durable.action = action;
  return {};
}

Refusal carry_out(const Config& /*config*/, Durable& durable, const Decide& command) {
  if (!durable.action || durable.action->id != command.action)
    return "that change of direction is not prepared";
  if (command.commit) durable.rules[durable.action->track].direction = durable.action->direction;
  durable.action.reset();
  return {};
}

// Meets SAFE-9: an operator can release only what its holder no longer wants.
Refusal carry_out(const Config& /*config*/, Durable& durable, const Release& /*command*/) {
  if (std::ranges::none_of(durable.records, &Record::disputed)) return "no release is disputed";
  for (Record& record : durable.records) give_up_unwanted(record);
  return {};
}

Refusal carry_out(const Config& config, Durable& durable, const Withdraw& command) {
  if (index(command.train) >= config.trains) return kNoSuchTrain;
  Record& record = record_of(durable, command.train);
  record = {.train = record.train, .version = record.version, .withdrawn = true, .life = record.life};
  return {};
}

Refusal carry_out(const Config& config, Durable& durable, const Fence& command) {
  if (index(command.train) >= config.trains) return kNoSuchTrain;
  Record& record = record_of(durable, command.train);
  if (command.epoch <= record.version.epoch) return "the box has already seen that epoch";
  record.version = {command.epoch, 0};
  record.life = command.life;
  return {};
}

// Meets SAFE-18: the operator may have kept the road shut, and a withdrawal outranks the train's own word.
Refusal carry_out(const Config& config, Durable& durable, const CommissionBox& command) {
  Durable fresh{
      .commissioned = true,
      .incarnation = command.incarnation,
      .records = durable.records,  // a blank box has only withdrawals
      .rules = command.rules,
      .mode = config.mechanism == Mechanism::barriers ? CrossingMode::closed : CrossingMode::automatic};
  for (const Record& record : command.records) {
    if (index(record.train) >= config.trains) return kNoSuchTrain;
    if (find_record(durable, record.train) != nullptr) continue;
    if (!well_formed(config, record.wants.claims) || !covers(record.wants.claims, record.held)) {
      return "a train's statement is malformed";
    }
    const auto clashes = [&](const Record& other) {
      return other.train == record.train || conflict(config, other.held, record.held);
    };
    if (std::ranges::any_of(fresh.records, clashes)) return "two statements contradict each other";
    Record& kept = record_of(fresh, record.train);
    kept = record;
    kept.count_at_lock.reset();  // nobody knows whether the sensor has counted this train yet
    if (!kept.idle()) fresh.queue.push_back(kept.train);
  }
  durable = std::move(fresh);
  return {};
}

}  // namespace

std::string_view obey(const Config& config, Durable& durable, const BoxCommand& command) {
  const bool commissions = std::holds_alternative<CommissionBox>(command);
  if (commissions && durable.commissioned) return "the box is already commissioned";
  if (!commissions && !durable.commissioned && !std::holds_alternative<Withdraw>(command))
    return "the box is not commissioned";
  return std::visit([&](const auto& one) { return carry_out(config, durable, one); }, command);
}

}  // namespace railmesh::switchbox
