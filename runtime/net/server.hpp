#pragma once

// A node's gRPC server. Its handlers run on the loop, and get only well-formed messages from those who may
// send them.

#include "proto/envelopes.hpp"
#include "runtime/loop.hpp"
#include "runtime/metrics.hpp"

namespace railmesh::runtime {

inline constexpr int kMaxMessageBytes = 128 * 1024;
inline constexpr int kMaxCallsOnConnection = 1024;

// The node is in no state to answer.
struct Unable {
  std::string why;
};

class Server {
 public:
  using Respond = std::function<void(const std::variant<wire::OrderResult, Unable>&)>;
  using RespondWithLog = std::function<void(const std::variant<wire::CommandLog, Unable>&)>;

  // Without `request` it has no Radio service, and without `status` no Operator service.
  struct Handlers {
    std::function<void(const Request&)> request;
    std::function<wire::NodeStatus()> status;
    std::function<void(wire::Order, Respond)> command;
    std::function<void(std::uint64_t after, RespondWithLog)> commands;
  };

  // With no `self` it takes requests for any box, as a relay does. Throws InputError.
  Server(Loop& loop, const Config& config, const Scenario& scenario, std::optional<NodeId> self,
         Metrics& metrics, Handlers handlers);
  ~Server();

  // Returns false if the train has no stream open.
  bool send(const Reply& reply);

  void hang_up(TrainId train);

  // Whether a new connection would be taken just now.
  [[nodiscard]] bool reachable() const;

  // What the health service says.
  void set_serving(bool serving);

 private:
  class Grpc;
  std::unique_ptr<Grpc> grpc_;
};

}  // namespace railmesh::runtime
