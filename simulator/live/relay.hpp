#pragma once

// The radio of a run: a gRPC relay on loopback between the trains and the boxes. It holds each message back
// for the scenario's latency in simulated time, loses and repeats some, and carries out the radio's faults.

#include <set>

#include "runtime/radio.hpp"
#include "runtime/server.hpp"
#include "simulator/live/node.hpp"
#include "simulator/world/random.hpp"

namespace railmesh::live {

using Nodes = std::map<NodeId, Node>;

class Relay {
 public:
  Relay(runtime::Loop& loop, const runtime::Config& config, Commons& commons, Nodes& nodes);

  // A partition or box_grants_all.
  void strike(const Fault& fault, bool active);

  [[nodiscard]] bool cut_off(NodeId node) const { return partitions_.contains(node); }

 private:
  void take(const Request& request);
  void take(Reply reply);
  template <typename Message>
  void carry(NodeId from, const Message& message);
  void deliver(const Request& request);
  void deliver(const Reply& reply);
  void hang_up(NodeId node);

  Commons& commons_;
  Nodes& nodes_;
  std::optional<simulator::Random> random_;
  std::multiset<NodeId> partitions_;
  std::multiset<NodeId> forgeries_;
  std::map<std::pair<BoxId, TrainId>, Request> overheard_;  // by the forger
  runtime::Metrics metrics_;
  runtime::Server to_trains_;
  runtime::Radio to_boxes_;
};

}  // namespace railmesh::live
