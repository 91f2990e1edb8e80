#pragma once

// The radio of a run: a gRPC relay on loopback between the trains and the boxes, whose messages it sends
// through the simulated airwaves.

#include <set>

#include "runtime/net/radio.hpp"
#include "runtime/net/server.hpp"
#include "simulator/live/node.hpp"
#include "simulator/radio.hpp"

namespace railmesh::live {

using Nodes = std::map<NodeId, Node>;

class Relay {
 public:
  Relay(runtime::Loop& loop, const runtime::Config& config, Commons& commons, Nodes& nodes);

  // Until then it drops every message.
  void start(simulator::RunContext& context) { radio_.emplace(context); }
  // A partition or box_grants_all.
  void strike(const Fault& fault, bool active);

  [[nodiscard]] bool cut_off(NodeId node) const { return radio_->cut_off(node); }

 private:
  template <typename Message>
  void carry(NodeId from, const Message& message);
  void deliver(const Request& request);
  void deliver(const Reply& reply);
  void hang_up(NodeId node);

  Commons& commons_;
  Nodes& nodes_;
  std::optional<simulator::SimulatedRadio> radio_;
  runtime::Metrics metrics_;
  runtime::Server to_trains_;
  runtime::Radio to_boxes_;
};

}  // namespace railmesh::live
