// The fields of railway.proto.

#include "proto/codec.hpp"

namespace railmesh::wire {

void fields(Walk& walk, Version& it) {
  walk("epoch", it.epoch)("sequence", it.sequence);
}

void fields(Walk& walk, Revision& it) {
  walk("incarnation", it.incarnation)("counter", it.counter);
}

void fields(Walk& walk, Passage& it) {
  walk("way", it.way)("heading", it.heading);
}

void fields(Walk& walk, Claims& it) {
  walk("reserved", it.reserved)("lock", it.lock)("flank", it.flank);
}

void fields(Walk& walk, Wants& it) {
  walk("claims", it.claims)("passed", it.passed)("visits", it.visits);
}

void fields(Walk& walk, Request& it) {
  walk("train", it.train)("box", it.box)("version", it.version)("wants", it.wants).finite("sent", it.sent);
}

void fields(Walk& walk, Reply& it) {
  walk("box", it.box)("train", it.train)("version", it.version)("revision", it.revision)("held", it.held);
  walk.finite("confirmed", it.confirmed)("obstacle", it.obstacle)("blocker", it.blocker);
  walk("overdue", it.overdue).finite("limits", it.limits);
  walk.check(std::ranges::all_of(it.limits, [](const auto& limit) { return !limit || *limit > 0; }));
}

void fields(Walk& walk, Sensor& it) {
  walk("count", it.count)("occupied", it.occupied);
}

void fields(Walk& walk, BoxReading& it) {
  walk("sensors", it.sensors)("point", it.point)("road", it.road);
}

void fields(Walk& walk, BoxOutputs& it) {
  walk("point", it.point)("close_road", it.close_road);
}

void fields(Walk& walk, BeaconSighting& it) {
  walk("beacon", it.beacon).finite("odometer", it.odometer);
}

void fields(Walk& walk, SatelliteFix& it) {
  walk.finite("latitude", it.place.latitude).finite("longitude", it.place.longitude)("error", it.error);
}

void fields(Walk& walk, TrainReading& it) {
  walk.finite("odometer", it.odometer).finite("speed", it.speed)("beacon", it.beacon)("fix", it.fix);
  walk.check(it.speed >= 0);
}

void fields(Walk& walk, SpeedTarget& it) {
  walk("odometer", it.odometer)("speed", it.speed)("deceleration", it.deceleration);
}

void fields(Walk& walk, Envelope& it) {
  walk("ceiling", it.ceiling)("targets", it.targets);
}

void fields(Walk& walk, Wait& it) {
  walk("reason", it.reason)("box", it.box)("segment", it.segment)("obstacle", it.obstacle);
  walk("train", it.train);
}

void fields(Walk& walk, Cab& it) {
  walk("go", it.go)("warning", it.warning)("permitted", it.permitted)("stop_at", it.stop_at);
  walk("wait", it.wait)("calls", it.calls);
}

void fields(Walk& walk, Watch& it) {
  walk("envelope", it.envelope)("odometer", it.odometer);
}

void fields(Walk& walk, TrainOutputs& it) {
  walk("traction", it.traction)("emergency_brake", it.emergency_brake)("heading", it.heading);
  walk("cab", it.cab)("watch", it.watch);
}

void fields(Walk& walk, Record& it) {
  walk("train", it.train)("version", it.version)("wants", it.wants)("held", it.held);
  walk("count_at_lock", it.count_at_lock)("withdrawn", it.withdrawn);
}

void fields(Walk& walk, TrackRule& it) {
  walk("direction", it.direction)("blocked", it.blocked).finite("limit", it.limit);
  walk.check(!it.limit || *it.limit > 0);
}

void fields(Walk& walk, Action& it) {
  walk("id", it.id)("track", it.track)("direction", it.direction);
  walk.check(it.track < kMaxTracks);
}

void fields(Walk& walk, BoxStatus& it) {
  walk("box", it.box)("commissioned", it.commissioned)("revision", it.revision)("records", it.records);
  walk("rules", it.rules)("action", it.action)("mode", it.mode)("reading", it.reading);
  walk("outputs", it.outputs)("alarms", it.alarms);
}

void fields(Walk& walk, Link& it) {
  walk("box", it.box)("version", it.version)("wants", it.wants)("held", it.held);
  walk("releasing", it.releasing)("limits", it.limits);
}

void fields(Walk& walk, TrainStatus& it) {
  walk("train", it.train)("commissioned", it.commissioned)("epoch", it.epoch)("links", it.links);
  walk("revisions", it.revisions)("held", it.held)("retired", it.retired)("finished", it.finished);
  walk("calls", it.calls)("segment", it.segment)("head", it.head)("uncertainty", it.uncertainty);
  walk("heading", it.heading);
  walk("go", it.go)("warning", it.warning)("emergency_brake", it.emergency_brake)("speed", it.speed);
  walk("permitted", it.permitted)("to_go", it.to_go)("ahead", it.ahead)("wait", it.wait);
  walk("alarms", it.alarms);
  walk.check(it.revisions.size() == it.links.size());
}

void fields(Walk& walk, SetBlocked& it) {
  walk("track", it.track)("blocked", it.blocked);
}

void fields(Walk& walk, SetLimit& it) {
  walk("track", it.track)("limit", it.limit);
}

void fields(Walk& walk, SetMode& it) {
  walk("mode", it.mode);
}

void fields(Walk& walk, Prepare& it) {
  walk("action", it.action);
}

void fields(Walk& walk, Decide& it) {
  walk("action", it.action)("commit", it.commit);
}

void fields(Walk& walk, Withdraw& it) {
  walk("train", it.train);
}

void fields(Walk& walk, Fence& it) {
  walk("train", it.train)("epoch", it.epoch);
}

void fields(Walk& walk, CommissionBox& it) {
  walk("incarnation", it.incarnation)("records", it.records)("rules", it.rules);
}

void fields(Walk& walk, BoxCommand& it) {
  walk.one_of({"set_blocked", "set_limit", "set_mode", "prepare", "decide", "release", "withdraw", "fence",
               "commission"},
              it);
}

void fields(Walk& walk, Recite& it) {
  walk("box", it.box);
}

void fields(Walk& walk, Whereabouts& it) {
  walk("place", it.place)("segment", it.segment).finite("head", it.head)("heading", it.heading);
  walk("calls", it.calls);
  walk.check(it.place <= Whereabouts::Presence::left);
}

void fields(Walk& walk, BoxRecord& it) {
  walk("box", it.box)("record", it.record);
}

void fields(Walk& walk, CommissionTrain& it) {
  walk("epoch", it.epoch)("whereabouts", it.whereabouts)("records", it.records);
}

void fields(Walk& walk, TrainCommand& it) {
  walk.one_of({"hold", "resume", "cancel", "retire", "recite", "commission"}, it);
}

}  // namespace railmesh::wire
