#pragma once

#include <memory>

#include "proto/envelopes.hpp"
#include "runtime/config.hpp"

namespace railmesh::runtime {

class Dialler;

// A value, or why there is none.
template <typename T>
struct Answer {
  std::optional<T> value;
  std::string why;
};

// An operator's calls. They block, and any thread may make them.
class OperatorClient {
 public:
  // Throws InputError if the keys are unusable.
  OperatorClient(const Config& config, const Scenario& scenario, Seconds timeout);

  [[nodiscard]] Answer<wire::NodeStatus> status(NodeId node) const;
  [[nodiscard]] Answer<wire::CommandLog> commands(NodeId node, std::uint64_t after) const;

  // The order expires when the caller stops waiting, so a node that wakes up later does not obey it.
  [[nodiscard]] Answer<wire::OrderResult> command(NodeId node, const wire::Command& command,
                                                  const std::string& by) const;

  // The name in the certificate, if there is one.
  [[nodiscard]] std::optional<std::string> certified_name() const;

 private:
  std::shared_ptr<Dialler> dialler_;
  Seconds timeout_;
};

}  // namespace railmesh::runtime
