// Bringing a blank node back: a box from what the trains say, and a train from what the boxes say.

#include "dispatch/procedure.hpp"

namespace railmesh::dispatch {
namespace {

// A wiped computer may have started, and sent, under epochs that no box has heard of yet.
constexpr std::uint32_t kEpochMargin = 1024;

bool is_withdrawn(const Desk& desk, TrainId train) {
  return std::ranges::any_of(desk.plan[train].boxes(), [&](BoxId box) {
    const std::optional<BoxStatus> status = desk.line.status(box);
    return status && std::ranges::any_of(status->records, [&](const Record& record) {
             return record.train == train && record.withdrawn;
           });
  });
}

// The operator's rules for a segment are kept at both of its ends.
TrackRule rule_from_other_end(const Procedure& procedure, BoxId box, SegmentId segment) {
  for (const BoxId other : procedure.desk.scenario.network.end_boxes(segment)) {
    if (other == box) continue;
    const BoxStatus status = procedure.status(other);
    if (status.commissioned) return status.rules[procedure.track(other, segment)];
  }
  return {.direction = procedure.desk.scenario[segment].direction};
}

void add_statement(const Procedure& procedure, BoxId box, TrainId train, CommissionBox& command) {
  const std::optional<TrainStatus> before = procedure.desk.line.status(train);
  if ((!before || !before->commissioned || before->retired) && is_withdrawn(procedure.desk, train)) {
    command.records.push_back({.train = train, .withdrawn = true});
    return;
  }
  procedure.send(train, Recite{box});
  const TrainStatus status = procedure.status(train);
  const auto link = std::ranges::find(status.links, box, &Link::box);
  if (link == status.links.end() || status.revisions.size() != status.links.size()) {
    throw Refused(procedure.desk.scenario[train].name + " has lost its statement");
  }
  command.records.push_back({train, link->version, link->wants, link->held});
  command.incarnation =
      std::max(command.incarnation, status.revisions[link - status.links.begin()].incarnation + 1);
}

std::optional<Record> record_in(const BoxStatus& status, TrainId train) {
  if (!status.commissioned) return std::nullopt;
  const auto found = std::ranges::find(status.records, train, &Record::train);
  return found == status.records.end() ? Record{.train = train} : *found;
}

}  // namespace

void commission(const Procedure& procedure, BoxId box) {
  const Scenario& scenario = procedure.desk.scenario;
  const BoxStatus own = procedure.status(box);
  if (own.commissioned) throw Refused(scenario[box].name + " is already commissioned");
  CommissionBox command{.incarnation = own.revision.incarnation + 1};
  for (Track track{}; track < scenario[box].tracks(); ++track) {
    command.rules[track] = rule_from_other_end(procedure, box, scenario[box].segment_of(track));
  }
  for (const TrainId train : scenario.trains.ids()) {
    if (contains(procedure.desk.plan[train].boxes(), box)) add_statement(procedure, box, train, command);
  }
  procedure.send(box, std::move(command));
}

void commission(const Procedure& procedure, TrainId train, const Whereabouts& whereabouts) {
  const TrainStatus own = procedure.status(train);
  if (own.commissioned && !own.alarms[index(Alarm::position_lost)]) {
    throw Refused(procedure.desk.scenario[train].name + " is already commissioned");
  }
  CommissionTrain command{.epoch = own.epoch, .whereabouts = whereabouts};
  for (const BoxId box : procedure.desk.plan[train].boxes()) {
    const std::optional<Record> record = record_in(procedure.status(box), train);
    if (record) command.epoch = std::max(command.epoch, record->version.epoch);
    command.records.push_back({box, record});
  }
  command.epoch += kEpochMargin;

  // An old request that is still in the air must not change a record after it has been read.
  for (BoxRecord& told : command.records) {
    if (!told.record) continue;
    procedure.send(told.box, Fence{train, command.epoch});
    told.record = record_in(procedure.status(told.box), train);
  }
  procedure.send(train, std::move(command));
}

}  // namespace railmesh::dispatch
