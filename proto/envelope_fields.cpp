// The fields of node.proto and links.proto.

#include "proto/fields.hpp"
#include "railmesh/v1/links.pb.h"
#include "railmesh/v1/node.pb.h"

namespace railmesh::wire {

void fields(Copy<v1::Node> copy, NodeId& it) {
  copy.one_of(it, FIELD(box), FIELD(train));
}

void fields(Copy<v1::FieldReport::Outputs> copy, Outputs& it) {
  copy.one_of(it, FIELD(box), FIELD(train));
}

void fields(Copy<v1::FieldReport::Status> copy, Status& it) {
  copy.one_of(it, FIELD(box), FIELD(train));
}

void fields(Copy<v1::NodeStatus> copy, NodeStatus& it) {
  copy(FIELD(id), it.id);
  copy(FIELD(track), it.track);
  copy(FIELD(release), it.release);
  copy(FIELD(clock), it.clock);
  copy(FIELD(trouble), it.trouble);
  copy.one_of(it.status, FIELD(box), FIELD(train));
}

void fields(Copy<v1::Order> copy, Order& it) {
  copy(FIELD(by), it.by);
  copy(FIELD(expires), it.expires);
  copy.one_of(it.command, FIELD(box), FIELD(train));
}

void fields(Copy<v1::OrderResult> copy, OrderResult& it) {
  copy(FIELD(refusal), it.refusal);
}

void fields(Copy<v1::LogQuery> copy, LogQuery& it) {
  copy(FIELD(after), it.after);
}

void fields(Copy<v1::LoggedCommand> copy, LoggedCommand& it) {
  copy(FIELD(number), it.number);
  copy.finite(FIELD(time), it.time);
  copy(FIELD(by), it.by);
  copy(FIELD(command), it.command);
  copy(FIELD(refusal), it.refusal);
}

void fields(Copy<v1::CommandLog> copy, CommandLog& it) {
  copy(FIELD(commands), it.commands);
}

void fields(Copy<v1::FieldFrame> copy, FieldFrame& it) {
  copy(FIELD(number), it.number);
  copy.finite(FIELD(monotonic), it.monotonic);
  copy.finite(FIELD(timetable), it.timetable);
  copy(FIELD(outputs_applied), it.outputs_applied);
  copy(FIELD(wants_status), it.wants_status);
  copy.one_of(it.reading, FIELD(box), FIELD(train));
}

void fields(Copy<v1::FieldReport> copy, FieldReport& it) {
  copy(FIELD(node), it.node);
  copy(FIELD(track), it.track);
  copy(FIELD(life), it.life);
  copy(FIELD(answers), it.answers);
  copy(FIELD(outputs_number), it.outputs_number);
  copy(FIELD(outputs), it.outputs);
  copy(FIELD(wake_after), it.wake_after);
  copy(FIELD(alarms), it.alarms);
  copy(FIELD(sent), it.sent);
  copy(FIELD(heard), it.heard);
  copy(FIELD(published), it.published);
  copy(FIELD(status), it.status);
}

void fields(Copy<v1::Finding> copy, Finding& it) {
  copy(FIELD(rule), it.rule);
  copy(FIELD(text), it.text);
  copy(FIELD(time), it.time);
  copy(FIELD(trains), it.trains);
  copy(FIELD(segments), it.segments);
  copy(FIELD(boxes), it.boxes);
}

void fields(Copy<v1::Event::TrainMoved> copy, TrainMoved& it) {
  copy(FIELD(train), it.train);
  copy(FIELD(segments), it.segments);
  copy.finite(FIELD(head), it.head);
  copy(FIELD(heading), it.heading);
  copy.finite(FIELD(speed), it.speed);
}

void fields(Copy<v1::Event::PointMoved> copy, PointMoved& it) {
  copy(FIELD(box), it.box);
  copy(FIELD(lies), it.lies);
  if (const Scenario* line = copy.line()) copy.check(!it.lies || *it.lies < (*line)[it.box].ways());
}

void fields(Copy<v1::Event::RoadChanged> copy, RoadChanged& it) {
  copy(FIELD(box), it.box);
  copy(FIELD(state), it.state);
}

void fields(Copy<v1::Event::DirectionChanged> copy, DirectionChanged& it) {
  copy(FIELD(segment), it.segment);
  copy(FIELD(direction), it.direction);
}

void fields(Copy<v1::Event::Called> copy, Called& it) {
  copy(FIELD(train), it.train);
  copy(FIELD(stop), it.stop);
  copy(FIELD(departs), it.departs);
  if (const Scenario* line = copy.line()) copy.check(it.stop < (*line)[it.train].stops.size());
}

void fields(Copy<v1::Event::FaultChanged> copy, FaultChanged& it) {
  copy(FIELD(kind), it.kind);
  copy(FIELD(target), it.target);
  copy(FIELD(active), it.active);
}

void fields(Copy<v1::Event::Commanded::Target> copy, Target& it) {
  copy.one_of(it, FIELD(box), FIELD(train), FIELD(segment));
}

void fields(Copy<v1::Event::Commanded> copy, Commanded& it) {
  copy(FIELD(verb), it.verb);
  copy(FIELD(target), it.target);
  copy(FIELD(effect), it.effect);
  copy.finite(FIELD(speed), it.speed);
  copy(FIELD(except), it.except);
}

void fields(Copy<v1::Event::OrderPlanned> copy, OrderPlanned& it) {
  copy(FIELD(segment), it.segment);
  copy(FIELD(trains), it.trains);
}

void fields(Copy<v1::Finding> copy, Violation& it) {
  fields(copy, it.finding);
}

void fields(Copy<v1::Finding> copy, AlarmRaised& it) {
  fields(copy, it.finding);
}

void fields(Copy<v1::Event> copy, Event& it) {
  copy.one_of(it, FIELD(train_moved), FIELD(point_moved), FIELD(road_changed), FIELD(direction_changed),
              FIELD(called), FIELD(fault_changed), FIELD(violation), FIELD(alarm), FIELD(commanded),
              FIELD(order_planned));
}

void fields(Copy<v1::Heartbeat> /*copy*/, Heartbeat& /*it*/) {}

void fields(Copy<v1::Cut::Mark> copy, Mark& it) {
  copy(FIELD(node), it.node);
  copy(FIELD(life), it.life);
  copy(FIELD(published), it.published);
  copy(FIELD(running), it.running);
}

void fields(Copy<v1::Cut> copy, Cut& it) {
  copy(FIELD(number), it.number);
  copy(FIELD(marks), it.marks);
}

void fields(Copy<v1::Telemetry> copy, Telemetry& it) {
  copy(FIELD(node), it.node);
  copy(FIELD(track), it.track);
  copy(FIELD(life), it.life);
  copy(FIELD(sequence), it.sequence);
  copy(FIELD(oldest), it.oldest);
  copy.finite(FIELD(time), it.time);
  copy.one_of(it.body, FIELD(heartbeat), FIELD(cut), FIELD(box), FIELD(train), FIELD(event));
  copy(FIELD(may_slow), it.may_slow);
}

void fields(Copy<v1::Receipt> copy, Receipt& it) {
  copy(FIELD(resend_from), it.resend_from);
  copy(FIELD(judged), it.judged);
  copy(FIELD(violations), it.violations);
  copy(FIELD(gaps), it.gaps);
  copy(FIELD(heard), it.heard);
}

Codec<NodeStatus> codec(For<NodeStatus> /*unused*/) {
  return codec_through<v1::NodeStatus, NodeStatus>();
}

Codec<Order> codec(For<Order> /*unused*/) {
  return codec_through<v1::Order, Order>();
}

Codec<OrderResult> codec(For<OrderResult> /*unused*/) {
  return codec_through<v1::OrderResult, OrderResult>();
}

Codec<LogQuery> codec(For<LogQuery> /*unused*/) {
  return codec_through<v1::LogQuery, LogQuery>();
}

Codec<CommandLog> codec(For<CommandLog> /*unused*/) {
  return codec_through<v1::CommandLog, CommandLog>();
}

Codec<FieldFrame> codec(For<FieldFrame> /*unused*/) {
  return codec_through<v1::FieldFrame, FieldFrame>();
}

Codec<FieldReport> codec(For<FieldReport> /*unused*/) {
  return codec_through<v1::FieldReport, FieldReport>();
}

Codec<Telemetry> codec(For<Telemetry> /*unused*/) {
  return codec_through<v1::Telemetry, Telemetry>();
}

Codec<Receipt> codec(For<Receipt> /*unused*/) {
  return codec_through<v1::Receipt, Receipt>();
}

}  // namespace railmesh::wire
