// Bringing a blank node back: a box from what the trains say, and a train from what the boxes say. What
// nobody remembers is taken at its strictest, and left for the operator to restate.

#include <fmt/core.h>

#include <set>

#include "dispatch/procedure.hpp"

namespace railmesh::dispatch {
namespace {

// For nodes of release 1.0, which cannot tell one life from another by its name. A wiped computer may have
// started, and sent, under epochs that no box has heard of yet.
constexpr std::uint32_t kEpochMargin = 1024;

std::set<TrainId> withdrawn_among(const Desk& desk, std::span<const TrainId> trains) {
  std::set<BoxId> boxes;
  for (const TrainId train : trains)
    std::ranges::copy(desk.plan[train].boxes(), std::inserter(boxes, boxes.end()));
  std::set<TrainId> withdrawn;
  for (const BoxId box : boxes) {
    const BoxStatus status = desk.line.status(box).value_or(BoxStatus{});
    for (const Record& record : status.records) {
      if (record.withdrawn) withdrawn.insert(record.train);
    }
  }
  return withdrawn;
}

// Meets SAFE-18. The operator's rules for a segment are kept at both of its ends.
TrackRule rule_from_other_end(const Procedure& procedure, BoxId box, SegmentId segment) {
  for (const BoxId other : procedure.desk.scenario.network.end_boxes(segment)) {
    if (other == box) continue;
    const BoxStatus status = procedure.status(other);
    if (status.commissioned) return status.rules[procedure.track(other, segment)];
  }
  return {.direction = procedure.desk.scenario[segment].direction, .blocked = true, .forgotten = true};
}

// A block does not stop a train that holds the segment, so that train must keep the limit that it has heard.
void keep_limits(const Link& link, TrackRules& rules) {
  for (Track track{}; track < kMaxTracks; ++track) {
    if (!rules[track].forgotten || !link.limits[track]) continue;
    rules[track].limit = std::min(*link.limits[track], rules[track].limit.value_or(kInfinity));
  }
}

void add_statement(const Procedure& procedure, BoxId box, TrainId train, CommissionBox& command) {
  procedure.send(train, Recite{box});
  const TrainStatus status = procedure.status(train);
  if (status.retired) return command.records.push_back({.train = train, .withdrawn = true});
  const auto link = std::ranges::find(status.links, box, &Link::box);
  if (link == status.links.end() || status.revisions.size() != status.links.size()) {
    throw Refused(procedure.desk.scenario[train].name + " has lost its statement");
  }
  command.records.push_back({.train = train,
                             .version = link->version,
                             .wants = link->wants,
                             .held = link->held,
                             .life = status.life});
  command.incarnation =
      std::max(command.incarnation, status.revisions[link - status.links.begin()].incarnation + 1);
  keep_limits(*link, command.rules);
}

std::vector<Forgotten> forgotten_at(const Scenario& scenario, BoxId box, const TrackRules& rules) {
  std::vector<Forgotten> forgotten;
  for (Track track{}; track < scenario[box].tracks(); ++track) {
    if (!rules[track].forgotten) continue;
    const SegmentId segment = scenario[box].segment_of(track);
    forgotten.push_back(
        {segment, fmt::format("{} is blocked, since no box remembers its rules. Give its limit and its "
                              "direction again if it had any, and then unblock it or block it",
                              scenario[segment].name)});
  }
  if (scenario[box].mechanism() == Mechanism::barriers) {
    forgotten.push_back({box, fmt::format("{} keeps its road shut, since it does not remember its mode. Give "
                                          "restore-automatic, open or close",
                                          scenario[box].name)});
  }
  return forgotten;
}

std::optional<Record> record_in(const BoxStatus& status, TrainId train) {
  const auto found = std::ranges::find(status.records, train, &Record::train);
  if (found != status.records.end()) return *found;
  return status.commissioned ? std::optional(Record{.train = train}) : std::nullopt;
}

}  // namespace

std::vector<Forgotten> commission(const Procedure& procedure, BoxId box) {
  const Scenario& scenario = procedure.desk.scenario;
  const BoxStatus own = procedure.status(box);
  if (own.commissioned) throw Refused(scenario[box].name + " is already commissioned");
  CommissionBox command{.incarnation = own.revision.incarnation + 1};
  for (Track track{}; track < scenario[box].tracks(); ++track) {
    command.rules[track] = rule_from_other_end(procedure, box, scenario[box].segment_of(track));
  }
  std::vector<TrainId> trains = scenario.trains.ids();
  std::erase_if(trains, [&](TrainId train) { return !contains(procedure.desk.plan[train].boxes(), box); });
  const std::set<TrainId> withdrawn = withdrawn_among(procedure.desk, trains);
  for (const TrainId train : trains) {
    if (withdrawn.contains(train)) {
      command.records.push_back({.train = train, .withdrawn = true});
    } else {
      add_statement(procedure, box, train, command);
    }
  }
  procedure.send(box, command);

  // A crossing of release 1.0 comes back in automatic mode.
  if (scenario[box].mechanism() == Mechanism::barriers && procedure.status(box).mode != CrossingMode::closed)
    procedure.send(box, SetMode{CrossingMode::closed});
  return forgotten_at(scenario, box, command.rules);
}

std::vector<Forgotten> commission(const Procedure& procedure, TrainId train, const Whereabouts& whereabouts) {
  const std::string& name = procedure.desk.scenario[train].name;
  const TrainStatus own = procedure.status(train);
  if (own.commissioned && !own.alarms[index(Alarm::position_lost)])
    throw Refused(name + " is already commissioned");
  const bool of_release_1_0 = own.life == Life::unnamed;
  CommissionTrain command{.epoch = own.epoch,
                          .whereabouts = whereabouts,
                          .life = of_release_1_0 ? Life::unnamed : procedure.desk.new_life()};
  for (const BoxId box : procedure.desk.plan[train].boxes()) {
    const std::optional<Record> record = record_in(procedure.status(box), train);
    if (record && record->withdrawn) throw Refused(name + " has been withdrawn");
    if (record) command.epoch = std::max(command.epoch, record->version.epoch);
    command.records.push_back({box, record});
  }
  command.epoch += kEpochMargin;

  // Meets SAFE-17. An old request that is still in the air must not change a record after it has been read.
  for (BoxRecord& told : command.records) {
    if (!told.record) continue;
    procedure.send(told.box, Fence{train, command.epoch, command.life});
    told.record = record_in(procedure.status(told.box), train);
  }
  procedure.send(train, std::move(command));
  if (of_release_1_0) procedure.send(train, Hold{});
  return {{train, name + " is held, since it does not remember whether it was. Resume it once the line's "
                         "limits are restated"}};
}

}  // namespace railmesh::dispatch
