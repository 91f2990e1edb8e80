#include "runtime/net/server.hpp"

#include <fmt/core.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>

#include "proto/codec.hpp"
#include "railmesh/v1/node.grpc.pb.h"
#include "runtime/net/access_control.hpp"
#include "runtime/net/grpc.hpp"
#include "runtime/net/listener.hpp"
#include "runtime/security/fingerprint.hpp"

namespace railmesh::runtime {
namespace {

// Raw, so that every message is parsed and checked in one place.
using RadioService = v1::Radio::WithRawMethod_Exchange<v1::Radio::Service>;
using OperatorService = v1::Operator::WithRawMethod_GetStatus<
    v1::Operator::WithRawMethod_Command<v1::Operator::WithRawMethod_ListCommands<v1::Operator::Service>>>;

constexpr std::size_t kLongestName = 200;

grpc::Status status_for(const Rejection& rejection) {
  constexpr std::array kCodes{grpc::PERMISSION_DENIED, grpc::FAILED_PRECONDITION, grpc::RESOURCE_EXHAUSTED,
                              grpc::INVALID_ARGUMENT};
  return {kCodes[index(rejection.offence)], rejection.why};
}

Credentials credentials_of(const grpc::ServerContext& context) {
  Credentials caller{.certificate = peer_certificate(context.auth_context()), .address = context.peer()};
  if (const auto track = context.client_metadata().find(kTrackKey); track != context.client_metadata().end())
    caller.track.emplace(track->second.data(), track->second.size());
  return caller;
}

std::shared_ptr<grpc::ServerCredentials> server_credentials(const Trust* trust) {
  if (trust == nullptr) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options(GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  options.pem_root_certs = trust->authority_pem;
  options.pem_key_cert_pairs = {{trust->key_pem, trust->certificate_pem}};
  return grpc::SslServerCredentials(options);
}

struct UnaryCall : std::enable_shared_from_this<UnaryCall> {
  grpc::ServerContext context;
  grpc::ByteBuffer request;
  grpc::ServerAsyncResponseWriter<grpc::ByteBuffer> responder{&context};
  Credentials caller;

  void* until_sent() {
    return Completions::then([self = shared_from_this()](bool) {});
  }
  void refuse(const Rejection& rejection) { responder.FinishWithError(status_for(rejection), until_sent()); }
  void answer(const Unable& unable) { responder.FinishWithError({grpc::ABORTED, unable.why}, until_sent()); }
  void answer(const auto& value) {
    responder.Finish(to_buffer(wire::encode(value)), grpc::Status::OK, until_sent());
  }
};

}  // namespace

class Server::Grpc {
 public:
  // A train's stream. Its first request says for which train and box it is.
  class Exchange : public Duplex {
   public:
    explicit Exchange(Grpc& server) : server_(server) {}

    static void await(Grpc& server) {
      auto next = std::make_shared<Exchange>(server);
      server.radio_.RequestExchange(&next->context_, &next->stream_, server.queue_.get(), server.queue_.get(),
                                    Completions::then([next, &server](bool ok) {
                                      if (!ok) return;
                                      await(server);
                                      next->caller_ = credentials_of(next->context_);
                                      next->begin();
                                    }));
    }

    void cancel() { context_.TryCancel(); }

   private:
    void read(grpc::ByteBuffer* buffer, void* tag) override { stream_.Read(buffer, tag); }
    void write(const grpc::ByteBuffer& buffer, void* tag) override { stream_.Write(buffer, tag); }
    void finish() override {
      stream_.Finish(status_, Completions::then([self = shared_from_this()](bool) {}));
    }

    void on_message(const std::string& bytes) override {
      const auto request = wire::decode<Request>(bytes, server_.scenario_);
      if (const auto rejection = server_.judge(caller_, request)) {
        status_ = status_for(*rejection);
        return end();
      }
      if (!std::exchange(known_, true)) {
        auto& current = server_.exchanges_[{request->train, request->box}];
        if (const auto older = current.lock()) older->cancel();
        current = std::static_pointer_cast<Exchange>(shared_from_this());
      }
      server_.handlers_.request(*request);
    }

    Grpc& server_;
    grpc::ServerContext context_;
    grpc::ServerAsyncReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer> stream_{&context_};
    Credentials caller_;
    grpc::Status status_;
    bool known_ = false;
  };

  Grpc(Loop& loop, const Config& config, const Scenario& scenario, std::optional<NodeId> self,
       Metrics& metrics, Handlers handlers)
      : scenario_(scenario),
        self_(self),
        handlers_(std::move(handlers)),
        access_(config, self ? std::optional(identity_of(scenario, *self)) : std::nullopt,
                track_fingerprint(scenario), metrics) {
    listen(loop, config.listen);
    completions_.emplace(loop, *queue_);
    if (handlers_.request) Exchange::await(*this);
    if (!handlers_.status) return;
    await(&OperatorService::RequestGetStatus, &Grpc::tell_status);
    await(&OperatorService::RequestCommand, &Grpc::take_order);
    await(&OperatorService::RequestListCommands, &Grpc::list_commands);
  }

  ~Grpc() {
    completions_->abandon();
    server_->Shutdown(std::chrono::system_clock::now());
  }

 private:
  friend class Server;
  using Call = std::shared_ptr<UnaryCall>;

  void listen(Loop& loop, const std::string& address) {
    require_keys_for(address, access_.trust() != nullptr);
    static std::once_flag once;
    std::call_once(once, [] {
      grpc::EnableDefaultHealthCheckService(true);
      grpc::reflection::InitProtoReflectionServerBuilderPlugin();
    });
    listener_.emplace(loop, address, [this](int listener, int connection) {
      grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters parameters{listener,
                                                                                         connection};
      acceptor_->HandleNewConnection(&parameters);
    });
    grpc::ServerBuilder builder;
    acceptor_ = builder.experimental().AddExternalConnectionAcceptor(
        grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
        server_credentials(access_.trust()));
    builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, kMaxCallsOnConnection);
    builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, 20'000);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 4 * kKeepaliveMs);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, kKeepaliveMs / 2);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
    builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
    if (handlers_.request) builder.RegisterService(&radio_);
    if (handlers_.status) builder.RegisterService(&operator_);
    queue_ = builder.AddCompletionQueue();
    server_ = builder.BuildAndStart();
    if (!server_) throw InputError(fmt::format("cannot serve on {}; check the node's keys", address));
  }

  std::optional<Rejection> judge(const Credentials& caller, const std::optional<Request>& request) {
    if (!request)
      return access_.reject(caller, Offence::malformed, "the request is malformed, or for another line");
    if (auto rejection = access_.admit_train(caller, scenario_[request->train].name)) return rejection;
    if (self_ ? *self_ == NodeId(request->box) : scenario_[request->box].has_controller())
      return std::nullopt;
    return access_.reject(caller, Offence::malformed, "the request is for another box");
  }

  template <typename Method>
  void await(Method request, void (Grpc::*handle)(const Call&)) {
    const Call call = std::make_shared<UnaryCall>();
    (operator_.*request)(&call->context, &call->request, &call->responder, queue_.get(), queue_.get(),
                         Completions::then([=, this](bool ok) {
                           if (!ok) return;
                           await(request, handle);
                           call->caller = credentials_of(call->context);
                           const auto rejection =
                               access_.admit_operator(call->caller, handle == &Grpc::take_order);
                           rejection ? call->refuse(*rejection) : (this->*handle)(call);
                         }));
  }

  void tell_status(const Call& call) { call->answer(handlers_.status()); }

  void take_order(const Call& call) {
    auto order = wire::decode<wire::Order>(to_bytes(call->request), scenario_);
    if (!order || order->command.index() != self_->index() || order->by.size() > kLongestName)
      return call->refuse(access_.reject(call->caller, Offence::malformed, "the order is malformed"));
    if (const auto& proof = call->caller.certificate; proof && order->by != proof->holder.id)
      order->by = proof->holder.id + (order->by.empty() ? "" : fmt::format(" (as {})", order->by));
    if (order->by.empty())
      return call->refuse(
          access_.reject(call->caller, Offence::identity, "the order does not say who gives it"));
    handlers_.command(std::move(*order), [call](const auto& result) {
      std::visit([&](const auto& either) { call->answer(either); }, result);
    });
  }

  void list_commands(const Call& call) {
    const auto query = wire::decode<wire::LogQuery>(to_bytes(call->request), scenario_);
    if (!query)
      return call->refuse(access_.reject(call->caller, Offence::malformed, "the query is malformed"));
    handlers_.commands(query->after, [call](const auto& result) {
      std::visit([&](const auto& either) { call->answer(either); }, result);
    });
  }

  const Scenario& scenario_;
  std::optional<NodeId> self_;
  Handlers handlers_;
  AccessControl access_;
  RadioService radio_;
  OperatorService operator_;
  std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  std::unique_ptr<grpc::Server> server_;
  std::map<std::pair<TrainId, BoxId>, std::weak_ptr<Exchange>> exchanges_;
  std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor> acceptor_;
  std::optional<Listener> listener_;
  std::optional<Completions> completions_;
};

Server::Server(Loop& loop, const Config& config, const Scenario& scenario, std::optional<NodeId> self,
               Metrics& metrics, Handlers handlers)
    : grpc_(std::make_unique<Grpc>(loop, config, scenario, self, metrics, std::move(handlers))) {}

Server::~Server() = default;

bool Server::send(const Reply& reply) {
  const auto exchange = grpc_->exchanges_[{reply.train, reply.box}].lock();
  if (!exchange || exchange->ended()) return false;
  exchange->send(wire::encode(reply));
  return true;
}

void Server::hang_up(TrainId train) {
  for (auto& [ends, weak] : grpc_->exchanges_) {
    if (ends.first != train) continue;
    if (const auto exchange = std::exchange(weak, {}).lock()) exchange->cancel();
  }
}

bool Server::reachable() const {
  return grpc_->listener_->has_room();
}

void Server::set_serving(bool serving) {
  grpc_->server_->GetHealthCheckService()->SetServingStatus(serving);
}

}  // namespace railmesh::runtime
