#include "simulator/live/relay.hpp"

namespace railmesh::live {

Relay::Relay(runtime::Loop& loop, const runtime::Config& config, Commons& commons, Nodes& nodes)
    : commons_(commons),
      nodes_(nodes),
      metrics_(config),
      to_trains_(loop, config, commons.scenario, std::nullopt, metrics_,
                 {.request = [this](const Request& request) { take(request); }}),
      to_boxes_(loop, config, commons.scenario, [this](const Reply& reply) { take(reply); }) {}

void Relay::take(const Request& request) {
  if (forgeries_.contains(request.box)) overheard_[{request.box, request.train}] = request;
  carry(request.train, request);
}

void Relay::take(Reply reply) {
  const auto asked = overheard_.find({reply.box, reply.train});
  if (asked != overheard_.end() && forgeries_.contains(reply.box)) {
    reply.held = asked->second.wants.claims;
    reply.confirmed = asked->second.sent;
  }
  carry(reply.box, reply);
}

template <typename Message>
void Relay::carry(NodeId from, const Message& message) {
  if (commons_.stage == nullptr) return;
  simulator::Stage& stage = *commons_.stage;
  nodes_.at(from).taken_message();
  if (stage.reports.wants_details()) stage.reports.on_message(stage.agenda.now(), message);

  const RadioQuality& radio = commons_.scenario.radio;
  if (!random_) random_.emplace(stage.seed);
  if (cut_off(from) || random_->chance(radio.loss)) return;
  for (int copies = random_->chance(radio.duplicate) ? 2 : 1; copies > 0; --copies) {
    stage.agenda.after(radio.latency + random_->between(0, radio.jitter),
                       [this, message] { deliver(message); });
  }
}

void Relay::deliver(const Request& request) {
  if (cut_off(request.box)) return;
  Node& box = nodes_.at(request.box);
  if (!box.present()) return;
  to_boxes_.send(request);
  box.given_message();
  commons_.on_due();
}

void Relay::deliver(const Reply& reply) {
  Node& train = nodes_.at(reply.train);
  if (cut_off(reply.train) || !train.present() || !to_trains_.send(reply)) return;
  train.given_message();
  commons_.on_due();
}

void Relay::strike(const Fault& fault, bool active) {
  auto& struck = fault.kind == FaultKind::partition ? partitions_ : forgeries_;
  if (!active) {
    struck.erase(struck.find(fault.target));
    return;
  }
  struck.insert(fault.target);
  if (fault.kind == FaultKind::partition) hang_up(fault.target);
}

void Relay::hang_up(NodeId node) {
  std::visit(Overloaded{[&](BoxId box) { to_boxes_.hang_up(box); },
                        [&](TrainId train) { to_trains_.hang_up(train); }},
             node);
}

}  // namespace railmesh::live
