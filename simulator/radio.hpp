#pragma once

// The scenario's radio, in `sim` and in `run` alike. It delays, loses and repeats messages, cuts nodes off,
// and forges a box's replies.

#include <map>
#include <set>

#include "simulator/run_context.hpp"

namespace railmesh::simulator {

class SimulatedRadio {
 public:
  explicit SimulatedRadio(RunContext& context);

  // Whether this kind of fault is the radio's.
  static bool suffers(FaultKind kind) {
    return kind == FaultKind::partition || kind == FaultKind::box_grants_all;
  }
  void strike(const Fault& fault, bool active);
  [[nodiscard]] bool cut_off(NodeId node) const { return partitions_.contains(node); }

  // Calls `arrive` with the message later, and may do so twice or never.
  template <typename Arrive>
  void carry(const Request& request, Arrive arrive) {
    if (forgeries_.contains(request.box)) overheard_[{request.box, request.train}] = request;
    carry(request.train, request.box, request, arrive);
  }
  template <typename Arrive>
  void carry(const Reply& reply, Arrive arrive) {
    carry(reply.box, reply.train, forgeries_.contains(reply.box) ? forged(reply) : reply, arrive);
  }

 private:
  template <typename Message, typename Arrive>
  void carry(NodeId from, NodeId to, const Message& message, Arrive arrive) {
    const RadioQuality& radio = context_.scenario.radio;
    if (context_.reports.wants_details()) context_.reports.on_message(context_.agenda.now(), message);
    if (cut_off(from) || random_.chance(radio.loss)) return;
    for (int copies = random_.chance(radio.duplicate) ? 2 : 1; copies > 0; --copies) {
      context_.agenda.after(radio.latency + random_.between(0, radio.jitter), [this, to, message, arrive] {
        if (!cut_off(to)) arrive(message);
      });
    }
  }
  [[nodiscard]] Reply forged(Reply reply) const;

  RunContext& context_;
  Random random_;
  std::multiset<NodeId> partitions_;  // faults may overlap
  std::multiset<NodeId> forgeries_;
  std::map<std::pair<BoxId, TrainId>, Request> overheard_;  // by the forger
};

}  // namespace railmesh::simulator
