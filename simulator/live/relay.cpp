#include "simulator/live/relay.hpp"

namespace railmesh::live {

Relay::Relay(runtime::Loop& loop, const runtime::Config& config, Commons& commons, Nodes& nodes)
    : commons_(commons),
      nodes_(nodes),
      metrics_(config),
      to_trains_(loop, config, commons.scenario, std::nullopt, metrics_,
                 {.request = [this](const Request& request) { carry(request.train, request); }}),
      to_boxes_(loop, config, commons.scenario, [this](const Reply& reply) { carry(reply.box, reply); }) {}

template <typename Message>
void Relay::carry(NodeId from, const Message& message) {
  if (!radio_) return;
  nodes_.at(from).taken_message();
  radio_->carry(message, [this](const Message& arrived) { deliver(arrived); });
}

void Relay::deliver(const Request& request) {
  Node& box = nodes_.at(request.box);
  if (!box.present()) return;
  to_boxes_.send(request);
  box.given_message();
  commons_.on_due();
}

void Relay::deliver(const Reply& reply) {
  Node& train = nodes_.at(reply.train);
  if (!train.present() || !to_trains_.send(reply)) return;
  train.given_message();
  commons_.on_due();
}

void Relay::strike(const Fault& fault, bool active) {
  radio_->strike(fault, active);
  if (active && fault.kind == FaultKind::partition) hang_up(fault.target);
}

void Relay::hang_up(NodeId node) {
  std::visit(Overloaded{[&](BoxId box) { to_boxes_.hang_up(box); },
                        [&](TrainId train) { to_trains_.hang_up(train); }},
             node);
}

}  // namespace railmesh::live
