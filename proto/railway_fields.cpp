// The fields of railway.proto.

#include "proto/fields.hpp"

namespace railmesh::wire {

void fields(Copy<v1::Version> copy, Version& it) {
  copy(FIELD(epoch), it.epoch);
  copy(FIELD(sequence), it.sequence);
}

void fields(Copy<v1::Revision> copy, Revision& it) {
  copy(FIELD(incarnation), it.incarnation);
  copy(FIELD(counter), it.counter);
}

void fields(Copy<v1::Passage> copy, Passage& it) {
  copy(FIELD(way), it.way);
  copy(FIELD(heading), it.heading);
}

void fields(Copy<v1::Claims> copy, Claims& it) {
  copy(FIELD(reserved), it.reserved);
  copy(FIELD(lock), it.lock);
  copy(FIELD(flank), it.flank);
}

void fields(Copy<v1::Wants> copy, Wants& it) {
  copy(FIELD(claims), it.claims);
  copy(FIELD(passed), it.passed);
  copy(FIELD(visits), it.visits);
}

// A list cannot have holes, so a message stands around each limit.
void fields(Copy<v1::SpeedLimit> copy, std::optional<Speed>& it) {
  copy(FIELD(speed), it);
}

void fields(Copy<v1::Request> copy, Request& it) {
  copy(FIELD(train), it.train);
  copy(FIELD(box), it.box);
  copy(FIELD(version), it.version);
  copy(FIELD(wants), it.wants);
  copy.finite(FIELD(sent), it.sent);
  copy(FIELD(life), it.life);
  copy(FIELD(receipt), it.receipt);
}

void fields(Copy<v1::Reply> copy, Reply& it) {
  copy(FIELD(box), it.box);
  copy(FIELD(train), it.train);
  copy(FIELD(version), it.version);
  copy(FIELD(revision), it.revision);
  copy(FIELD(held), it.held);
  copy.finite(FIELD(confirmed), it.confirmed);
  copy(FIELD(obstacle), it.obstacle);
  copy(FIELD(blocker), it.blocker);
  copy(FIELD(overdue), it.overdue);
  copy.finite(FIELD(limits), it.limits);
  copy(FIELD(life), it.life);
  copy(FIELD(asks_receipt), it.asks_receipt);
  copy.check(std::ranges::all_of(it.limits, [](const auto& limit) { return !limit || *limit > 0; }));
}

void fields(Copy<v1::Sensor> copy, Sensor& it) {
  copy(FIELD(count), it.count);
  copy(FIELD(occupied), it.occupied);
}

void fields(Copy<v1::BoxReading> copy, BoxReading& it) {
  copy(FIELD(sensors), it.sensors);
  copy(FIELD(point), it.point);
  copy(FIELD(road), it.road);
}

void fields(Copy<v1::BoxOutputs> copy, BoxOutputs& it) {
  copy(FIELD(point), it.point);
  copy(FIELD(close_road), it.close_road);
}

void fields(Copy<v1::BeaconSighting> copy, BeaconSighting& it) {
  copy(FIELD(beacon), it.beacon);
  copy.finite(FIELD(odometer), it.odometer);
}

void fields(Copy<v1::SatelliteFix> copy, SatelliteFix& it) {
  copy.finite(FIELD(latitude), it.place.latitude);
  copy.finite(FIELD(longitude), it.place.longitude);
  copy(FIELD(error), it.error);
}

void fields(Copy<v1::TrainReading> copy, TrainReading& it) {
  copy.finite(FIELD(odometer), it.odometer);
  copy.finite(FIELD(speed), it.speed);
  copy(FIELD(beacon), it.beacon);
  copy(FIELD(fix), it.fix);
  copy.check(it.speed >= 0);
}

void fields(Copy<v1::SpeedTarget> copy, SpeedTarget& it) {
  copy(FIELD(odometer), it.odometer);
  copy(FIELD(speed), it.speed);
  copy(FIELD(deceleration), it.deceleration);
}

void fields(Copy<v1::Envelope> copy, Envelope& it) {
  copy(FIELD(ceiling), it.ceiling);
  copy(FIELD(targets), it.targets);
}

void fields(Copy<v1::Wait> copy, Wait& it) {
  copy(FIELD(reason), it.reason);
  copy(FIELD(box), it.box);
  copy(FIELD(segment), it.segment);
  copy(FIELD(obstacle), it.obstacle);
  copy(FIELD(train), it.train);
}

void fields(Copy<v1::Cab> copy, Cab& it) {
  copy(FIELD(go), it.go);
  copy(FIELD(warning), it.warning);
  copy(FIELD(permitted), it.permitted);
  copy(FIELD(stop_at), it.stop_at);
  copy(FIELD(wait), it.wait);
  copy(FIELD(calls), it.calls);
}

void fields(Copy<v1::Watch> copy, Watch& it) {
  copy(FIELD(envelope), it.envelope);
  copy(FIELD(odometer), it.odometer);
}

void fields(Copy<v1::TrainOutputs> copy, TrainOutputs& it) {
  copy(FIELD(traction), it.traction);
  copy(FIELD(emergency_brake), it.emergency_brake);
  copy(FIELD(heading), it.heading);
  copy(FIELD(cab), it.cab);
  copy(FIELD(watch), it.watch);
}

void fields(Copy<v1::Record> copy, Record& it) {
  copy(FIELD(train), it.train);
  copy(FIELD(version), it.version);
  copy(FIELD(wants), it.wants);
  copy(FIELD(held), it.held);
  copy(FIELD(count_at_lock), it.count_at_lock);
  copy(FIELD(withdrawn), it.withdrawn);
  copy(FIELD(life), it.life);
}

void fields(Copy<v1::TrackRule> copy, TrackRule& it) {
  copy(FIELD(direction), it.direction);
  copy(FIELD(blocked), it.blocked);
  copy.finite(FIELD(limit), it.limit);
  copy(FIELD(forgotten), it.forgotten);
  copy.check(!it.limit || *it.limit > 0);
}

void fields(Copy<v1::Action> copy, Action& it) {
  copy(FIELD(id), it.id);
  copy(FIELD(track), it.track);
  copy(FIELD(direction), it.direction);
  copy.check(it.track < kMaxTracks);
}

void fields(Copy<v1::BoxStatus> copy, BoxStatus& it) {
  copy(FIELD(box), it.box);
  copy(FIELD(commissioned), it.commissioned);
  copy(FIELD(revision), it.revision);
  copy(FIELD(records), it.records);
  copy(FIELD(rules), it.rules);
  copy(FIELD(action), it.action);
  copy(FIELD(mode), it.mode);
  copy(FIELD(reading), it.reading);
  copy(FIELD(outputs), it.outputs);
  copy(FIELD(alarms), it.alarms);
}

void fields(Copy<v1::Link> copy, Link& it) {
  copy(FIELD(box), it.box);
  copy(FIELD(version), it.version);
  copy(FIELD(wants), it.wants);
  copy(FIELD(held), it.held);
  copy(FIELD(releasing), it.releasing);
  copy(FIELD(limits), it.limits);
  copy(FIELD(limits_unknown), it.limits_unknown);
}

void fields(Copy<v1::TrainStatus> copy, TrainStatus& it) {
  copy(FIELD(train), it.train);
  copy(FIELD(commissioned), it.commissioned);
  copy(FIELD(epoch), it.epoch);
  copy(FIELD(links), it.links);
  copy(FIELD(revisions), it.revisions);
  copy(FIELD(held), it.held);
  copy(FIELD(retired), it.retired);
  copy(FIELD(finished), it.finished);
  copy(FIELD(calls), it.calls);
  copy(FIELD(segment), it.segment);
  copy(FIELD(head), it.head);
  copy(FIELD(uncertainty), it.uncertainty);
  copy(FIELD(heading), it.heading);
  copy(FIELD(go), it.go);
  copy(FIELD(warning), it.warning);
  copy(FIELD(emergency_brake), it.emergency_brake);
  copy(FIELD(speed), it.speed);
  copy(FIELD(permitted), it.permitted);
  copy(FIELD(to_go), it.to_go);
  copy(FIELD(ahead), it.ahead);
  copy(FIELD(wait), it.wait);
  copy(FIELD(alarms), it.alarms);
  copy(FIELD(life), it.life);
  copy.check(it.revisions.size() == it.links.size());
}

void fields(Copy<v1::BoxCommand::SetBlocked> copy, SetBlocked& it) {
  copy(FIELD(track), it.track);
  copy(FIELD(blocked), it.blocked);
}

void fields(Copy<v1::BoxCommand::SetLimit> copy, SetLimit& it) {
  copy(FIELD(track), it.track);
  copy(FIELD(limit), it.limit);
}

void fields(Copy<v1::BoxCommand::SetMode> copy, SetMode& it) {
  copy(FIELD(mode), it.mode);
}

void fields(Copy<v1::BoxCommand::Prepare> copy, Prepare& it) {
  copy(FIELD(action), it.action);
}

void fields(Copy<v1::BoxCommand::Decide> copy, Decide& it) {
  copy(FIELD(action), it.action);
  copy(FIELD(commit), it.commit);
}

void fields(Copy<v1::BoxCommand::Release> /*copy*/, Release& /*it*/) {}

void fields(Copy<v1::BoxCommand::Withdraw> copy, Withdraw& it) {
  copy(FIELD(train), it.train);
}

void fields(Copy<v1::BoxCommand::Fence> copy, Fence& it) {
  copy(FIELD(train), it.train);
  copy(FIELD(epoch), it.epoch);
  copy(FIELD(life), it.life);
}

void fields(Copy<v1::BoxCommand::Commission> copy, CommissionBox& it) {
  copy(FIELD(incarnation), it.incarnation);
  copy(FIELD(records), it.records);
  copy(FIELD(rules), it.rules);
}

void fields(Copy<v1::BoxCommand> copy, BoxCommand& it) {
  copy.one_of(it, FIELD(set_blocked), FIELD(set_limit), FIELD(set_mode), FIELD(prepare), FIELD(decide),
              FIELD(release), FIELD(withdraw), FIELD(fence), FIELD(commission));
}

void fields(Copy<v1::TrainCommand::Hold> /*copy*/, Hold& /*it*/) {}
void fields(Copy<v1::TrainCommand::Resume> /*copy*/, Resume& /*it*/) {}
void fields(Copy<v1::TrainCommand::Cancel> /*copy*/, Cancel& /*it*/) {}
void fields(Copy<v1::TrainCommand::Retire> /*copy*/, Retire& /*it*/) {}

void fields(Copy<v1::TrainCommand::Recite> copy, Recite& it) {
  copy(FIELD(box), it.box);
}

void fields(Copy<v1::Whereabouts> copy, Whereabouts& it) {
  copy(FIELD(place), it.place);
  copy(FIELD(segment), it.segment);
  copy.finite(FIELD(head), it.head);
  copy(FIELD(heading), it.heading);
  copy(FIELD(calls), it.calls);
}

void fields(Copy<v1::BoxRecord> copy, BoxRecord& it) {
  copy(FIELD(box), it.box);
  copy(FIELD(record), it.record);
}

void fields(Copy<v1::TrainCommand::Commission> copy, CommissionTrain& it) {
  copy(FIELD(epoch), it.epoch);
  copy(FIELD(whereabouts), it.whereabouts);
  copy(FIELD(records), it.records);
  copy(FIELD(life), it.life);
}

void fields(Copy<v1::TrainCommand> copy, TrainCommand& it) {
  copy.one_of(it, FIELD(hold), FIELD(resume), FIELD(cancel), FIELD(retire), FIELD(recite), FIELD(commission));
}

Codec<Request> codec(For<Request> /*unused*/) {
  return codec_through<v1::Request, Request>();
}

Codec<Reply> codec(For<Reply> /*unused*/) {
  return codec_through<v1::Reply, Reply>();
}

}  // namespace railmesh::wire
