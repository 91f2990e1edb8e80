#pragma once

// Makes channels to the nodes of a line, and judges who has answered on them. With keys, a node is believed
// only if its certificate names that very node and is not revoked.

#include "runtime/net/grpc.hpp"

namespace railmesh::runtime {

class Dialler {
 public:
  using Channel = std::shared_ptr<grpc::Channel>;

  // Throws InputError if the keys are unusable.
  Dialler(const Config& config, const Scenario& line);

  // None if the configuration has no address for the node.
  [[nodiscard]] Channel dial(NodeId node) const;
  void introduce(grpc::ClientContext& context) const { context.AddMetadata(kTrackKey, track_); }
  // Why an answer under this certificate cannot be taken for the node's own. Empty if it can.
  std::string doubt(NodeId node, const std::optional<Certificate>& certificate);
  [[nodiscard]] const std::optional<Trust>& trust() const { return trust_; }

  const Scenario& scenario;

 private:
  std::map<std::string, Peer> peers_;
  std::string track_;
  std::mutex mutex_;
  std::optional<Trust> trust_;
  std::shared_ptr<grpc::ChannelCredentials> credentials_ = grpc::InsecureChannelCredentials();
};

}  // namespace railmesh::runtime
