#include "runtime/net/operator_client.hpp"

#include <fmt/core.h>
#include <grpcpp/generic/generic_stub.h>

#include "proto/codec.hpp"
#include "runtime/net/dialler.hpp"

namespace railmesh::runtime {
namespace {

// One connection to one node, for a few calls.
class Conversation {
 public:
  Conversation(Dialler& dialler, NodeId node, Seconds timeout)
      : dialler_(dialler), node_(node), timeout_(timeout), channel_(dialler.dial(node)) {}

  template <typename T>
  Answer<T> call(const std::string& method, const std::string& request) {
    if (!channel_) return {.why = "the configuration has no address for it"};
    grpc::ClientContext context;
    dialler_.introduce(context);
    context.set_deadline(std::chrono::system_clock::now() +
                         std::chrono::milliseconds(std::lround(timeout_ * 1000)));
    grpc::CompletionQueue queue;
    grpc::ByteBuffer response;
    grpc::Status status;
    const auto pending = grpc::GenericStub(channel_).PrepareUnaryCall(
        &context, "/railmesh.v1.Operator/" + method, to_buffer(request), &queue);
    pending->StartCall();
    pending->Finish(&response, &status, this);
    void* tag = nullptr;
    bool ok = false;
    queue.Next(&tag, &ok);

    if (status.error_code() == grpc::DEADLINE_EXCEEDED)
      return {.why = fmt::format("silent for {:g} s", timeout_)};
    if (!status.ok()) return {.why = status.error_message()};
    if (auto doubt = dialler_.doubt(node_, peer_certificate(context.auth_context())); !doubt.empty())
      return {.why = std::move(doubt)};
    auto value = wire::decode<T>(to_bytes(response), dialler_.scenario);
    if (!value) return {.why = "its answer is malformed"};
    return {std::move(value)};
  }

  // Also makes sure that the address leads to the node, before anything else is said there.
  Answer<wire::NodeStatus> status() {
    auto answer = call<wire::NodeStatus>("GetStatus", "");
    if (answer.value && wire::node_of(answer.value->status) != node_)
      return {.why = fmt::format("{} answers at its address", answer.value->id)};
    return answer;
  }

 private:
  Dialler& dialler_;
  NodeId node_;
  Seconds timeout_;
  Dialler::Channel channel_;
};

}  // namespace

OperatorClient::OperatorClient(const Config& config, const Scenario& scenario, Seconds timeout)
    : dialler_(std::make_shared<Dialler>(config, scenario)), timeout_(timeout) {}

Answer<wire::NodeStatus> OperatorClient::status(NodeId node) const {
  return Conversation(*dialler_, node, timeout_).status();
}

Answer<wire::CommandLog> OperatorClient::commands(NodeId node, std::uint64_t after) const {
  Conversation conversation(*dialler_, node, timeout_);
  if (const auto status = conversation.status(); !status.value) return {.why = status.why};
  return conversation.call<wire::CommandLog>("ListCommands", wire::encode(wire::LogQuery{after}));
}

Answer<wire::OrderResult> OperatorClient::command(NodeId node, const wire::Command& command,
                                                  const std::string& by) const {
  Conversation conversation(*dialler_, node, timeout_);
  const auto status = conversation.status();
  if (!status.value) return {.why = status.why};
  const wire::Order order{by, status.value->clock + timeout_, command};
  return conversation.call<wire::OrderResult>("Command", wire::encode(order));
}

std::optional<std::string> OperatorClient::certified_name() const {
  return dialler_->trust() ? std::optional(dialler_->trust()->self.id) : std::nullopt;
}

}  // namespace railmesh::runtime
