// The fields of node.proto and links.proto.

#include "proto/codec.hpp"

namespace railmesh::wire {

void fields(Walk& walk, NodeId& it) {
  walk.one_of({"box", "train"}, it);
}

void fields(Walk& walk, Outputs& it) {
  walk.one_of({"box", "train"}, it);
}

void fields(Walk& walk, Status& it) {
  walk.one_of({"box", "train"}, it);
}

void fields(Walk& walk, NodeStatus& it) {
  walk("id", it.id)("track", it.track)("release", it.release)("clock", it.clock)("trouble", it.trouble);
  walk.one_of({"box", "train"}, it.status);
}

void fields(Walk& walk, Order& it) {
  walk("by", it.by)("expires", it.expires);
  walk.one_of({"box", "train"}, it.command);
}

void fields(Walk& walk, OrderResult& it) {
  walk("refusal", it.refusal);
}

void fields(Walk& walk, LogQuery& it) {
  walk("after", it.after);
}

void fields(Walk& walk, LoggedCommand& it) {
  walk("number", it.number).finite("time", it.time)("by", it.by)("command", it.command);
  walk("refusal", it.refusal);
}

void fields(Walk& walk, CommandLog& it) {
  walk("commands", it.commands);
}

void fields(Walk& walk, FieldFrame& it) {
  walk("number", it.number).finite("monotonic", it.monotonic).finite("timetable", it.timetable);
  walk("outputs_applied", it.outputs_applied)("wants_status", it.wants_status);
  walk.one_of({"box", "train"}, it.reading);
}

void fields(Walk& walk, FieldReport& it) {
  walk("node", it.node)("track", it.track)("life", it.life)("answers", it.answers);
  walk("outputs_number", it.outputs_number)("outputs", it.outputs)("wake_after", it.wake_after);
  walk("alarms", it.alarms)("sent", it.sent)("heard", it.heard)("published", it.published);
  walk("status", it.status);
}

void fields(Walk& walk, Finding& it) {
  walk("rule", it.rule)("text", it.text)("time", it.time)("trains", it.trains)("segments", it.segments);
  walk("boxes", it.boxes);
}

void fields(Walk& walk, TrainMoved& it) {
  walk("train", it.train)("segments", it.segments).finite("head", it.head)("heading", it.heading);
  walk.finite("speed", it.speed);
}

void fields(Walk& walk, PointMoved& it) {
  walk("box", it.box)("lies", it.lies);
  if (const Scenario* line = walk.line()) walk.check(!it.lies || *it.lies < (*line)[it.box].ways());
}

void fields(Walk& walk, RoadChanged& it) {
  walk("box", it.box)("state", it.state);
}

void fields(Walk& walk, DirectionChanged& it) {
  walk("segment", it.segment)("direction", it.direction);
}

void fields(Walk& walk, Called& it) {
  walk("train", it.train)("stop", it.stop)("departs", it.departs);
  if (const Scenario* line = walk.line()) walk.check(it.stop < (*line)[it.train].stops.size());
}

void fields(Walk& walk, FaultChanged& it) {
  walk("kind", it.kind)("target", it.target)("active", it.active);
}

void fields(Walk& walk, Violation& it) {
  fields(walk, it.finding);
}

void fields(Walk& walk, AlarmRaised& it) {
  fields(walk, it.finding);
}

void fields(Walk& walk, Event& it) {
  walk.one_of({"train_moved", "point_moved", "road_changed", "direction_changed", "called", "fault_changed",
               "violation", "alarm"},
              it);
}

void fields(Walk& walk, Mark& it) {
  walk("node", it.node)("life", it.life)("published", it.published)("running", it.running);
}

void fields(Walk& walk, Cut& it) {
  walk("number", it.number)("marks", it.marks);
}

void fields(Walk& walk, Telemetry& it) {
  walk("node", it.node)("track", it.track)("life", it.life)("sequence", it.sequence)("oldest", it.oldest);
  walk.finite("time", it.time);
  walk.one_of({"heartbeat", "cut", "box", "train", "event"}, it.body);
}

void fields(Walk& walk, Receipt& it) {
  walk("resend_from", it.resend_from)("judged", it.judged)("violations", it.violations)("gaps", it.gaps);
}

}  // namespace railmesh::wire
