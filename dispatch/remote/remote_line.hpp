#pragma once

// The operator's way to real controllers, over gRPC.

#include <map>
#include <span>

#include "dispatch/dispatch.hpp"
#include "runtime/net/operator_client.hpp"

namespace railmesh::dispatch {

class RemoteLine : public Line {
 public:
  // The scenario must outlive it. Throws InputError if the keys are unusable.
  RemoteLine(const runtime::Config& config, const Scenario& scenario, Seconds timeout)
      : client_(config, scenario, timeout) {}

  std::optional<BoxStatus> status(BoxId box) override { return status_of<BoxStatus>(box); }
  std::optional<TrainStatus> status(TrainId train) override { return status_of<TrainStatus>(train); }
  std::optional<Refusal> send(BoxId box, const BoxCommand& command, const std::string& by) override {
    return send_to(box, command, by);
  }
  std::optional<Refusal> send(TrainId train, const TrainCommand& command, const std::string& by) override {
    return send_to(train, command, by);
  }

  // Why each of the nodes that gave no answer to the calls above gave none.
  [[nodiscard]] const std::map<NodeId, std::string>& silences() const { return silences_; }

  // These ask many nodes at once, so that those which are down do not add up.
  using Log = std::vector<wire::LoggedCommand>;
  [[nodiscard]] std::vector<runtime::Answer<wire::NodeStatus>> survey(std::span<const NodeId> nodes) const;
  [[nodiscard]] std::vector<runtime::Answer<Log>> logs(std::span<const NodeId> nodes) const;

  [[nodiscard]] std::optional<std::string> certified_name() const { return client_.certified_name(); }

 private:
  template <typename Status>
  std::optional<Status> status_of(NodeId node) {
    const std::optional<wire::Status> status = reliable_status(node);
    return status ? std::optional(std::get<Status>(*status)) : std::nullopt;
  }
  std::optional<wire::Status> reliable_status(NodeId node);
  std::optional<Refusal> send_to(NodeId node, const wire::Command& command, const std::string& by);

  runtime::OperatorClient client_;
  std::map<NodeId, std::string> silences_;
};

}  // namespace railmesh::dispatch
