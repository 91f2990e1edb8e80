#include "runtime/client.hpp"

#include <fmt/core.h>
#include <grpcpp/generic/generic_stub.h>

#include "proto/codec.hpp"
#include "runtime/grpc.hpp"
#include "runtime/log.hpp"

namespace railmesh::runtime {

// Makes channels to the nodes of a line, and judges who has answered on them.
class Dialler {
 public:
  using Channel = std::shared_ptr<grpc::Channel>;

  Dialler(const Config& config, const Scenario& line)
      : scenario(line), peers_(config.peers), track_(track_fingerprint(line)) {
    if (!config.keys.has_tls()) return;
    trust_.emplace(config.keys);
    credentials_ = grpc::SslCredentials({trust_->authority_pem, trust_->key_pem, trust_->certificate_pem});
  }

  // None if the configuration has no address for the node.
  [[nodiscard]] Channel dial(NodeId node) const {
    const auto peer = peers_.find(scenario.name_of(node));
    if (peer == peers_.end() || peer->second.address.empty()) return nullptr;
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
    arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);  // a new channel owes no back-off to an old one
    arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 10'000);  // in truth, how long one attempt may take
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveMs);
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kKeepaliveMs);
    arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
    if (trust_) arguments.SetSslTargetNameOverride(certificate_host(identity_of(scenario, node)));
    return grpc::CreateCustomChannel("dns:///" + peer->second.address, credentials_, arguments);
  }

  void introduce(grpc::ClientContext& context) const { context.AddMetadata(kTrackKey, track_); }

  // Why an answer under this certificate cannot be taken for the node's own. Empty if it can.
  std::string doubt(NodeId node, const std::optional<Certificate>& certificate) {
    if (!trust_) return "";
    if (!certificate || certificate->holder != identity_of(scenario, node))
      return "its certificate is another's";
    const std::scoped_lock lock(mutex_);
    return trust_->revoked(*certificate) ? "its certificate is revoked" : "";
  }

  [[nodiscard]] const std::optional<Trust>& trust() const { return trust_; }

  const Scenario& scenario;

 private:
  std::map<std::string, Peer> peers_;
  std::string track_;
  std::mutex mutex_;
  std::optional<Trust> trust_;
  std::shared_ptr<grpc::ChannelCredentials> credentials_ = grpc::InsecureChannelCredentials();
};

class Radio::Grpc {
 public:
  class Exchange : public Duplex {
   public:
    Exchange(Grpc& radio, Dialler::Channel channel, const Request& first)
        : radio_(radio), channel_(std::move(channel)), box_(first.box), train_(first.train) {}

    void open() {
      radio_.dialler_.introduce(context_);
      stream_ =
          grpc::GenericStub(channel_).PrepareCall(&context_, "/railmesh.v1.Radio/Exchange", &radio_.queue_);
      stream_->StartCall(Completions::then([this, self = shared_from_this()](bool) { begin(); }));
    }

    void cancel() {
      context_.TryCancel();
      cancelled_ = true;
    }

    [[nodiscard]] bool usable() const { return !ended() && !cancelled_; }
    [[nodiscard]] const Dialler::Channel& channel() const { return channel_; }

   private:
    void read(grpc::ByteBuffer* buffer, void* tag) override { stream_->Read(buffer, tag); }
    void write(const grpc::ByteBuffer& buffer, void* tag) override { stream_->Write(buffer, tag); }

    void finish() override {
      stream_->Finish(&status_, Completions::then([this, self = shared_from_this()](bool) {
        if (status_.error_code() != grpc::CANCELLED) complain("radio_failed", status_.error_message());
      }));
    }

    void on_message(const std::string& bytes) override {
      if (cancelled_) return;
      if (!certificate_) certificate_ = peer_certificate(context_.auth_context());
      const auto reply = wire::decode<Reply>(bytes, radio_.dialler_.scenario);
      std::string doubt = radio_.dialler_.doubt(box_, certificate_);
      if (!reply || reply->box != box_ || reply->train != train_)
        doubt = "its reply is malformed, or not its own";
      if (doubt.empty()) return radio_.on_reply_(*reply);
      complain("refused", doubt);
      cancel();
    }

    void complain(std::string_view event, std::string_view why) const {
      log_sparingly(event, {{"box", radio_.dialler_.scenario[box_].name}, {"why", why}});
    }

    Grpc& radio_;
    Dialler::Channel channel_;
    BoxId box_;
    TrainId train_;
    grpc::ClientContext context_;
    std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream_;
    std::optional<Certificate> certificate_;
    grpc::Status status_;
    bool cancelled_ = false;
  };

  Grpc(Loop& loop, const Config& config, const Scenario& scenario, std::function<void(const Reply&)> on_reply)
      : dialler_(config, scenario), on_reply_(std::move(on_reply)), completions_(loop, queue_) {}

  ~Grpc() {
    for (const auto& [box, streams] : exchanges_) hang_up(box);
  }

  void send(const Request& request) {
    std::weak_ptr<Exchange>& current = exchanges_[request.box][request.train];
    auto exchange = current.lock();
    if (!exchange || !exchange->usable()) {
      Dialler::Channel channel = channel_to(request.box);
      if (!channel) return;
      current = exchange = std::make_shared<Exchange>(*this, std::move(channel), request);
      exchange->open();
    }
    exchange->send(wire::encode(request));
  }

  void hang_up(BoxId box) {
    for (const auto& [train, weak] : exchanges_[box]) {
      if (const auto exchange = weak.lock()) exchange->cancel();
    }
  }

 private:
  // A channel lasts only as long as a stream on it, so the controller's retries are the only back-off.
  Dialler::Channel channel_to(BoxId box) {
    for (const auto& [train, weak] : exchanges_[box]) {
      if (const auto other = weak.lock(); other && other->usable()) return other->channel();
    }
    return dialler_.dial(box);
  }

  Dialler dialler_;
  std::function<void(const Reply&)> on_reply_;
  std::map<BoxId, std::map<TrainId, std::weak_ptr<Exchange>>> exchanges_;  // a relay speaks for many trains
  grpc::CompletionQueue queue_;
  Completions completions_;
};

Radio::Radio(Loop& loop, const Config& config, const Scenario& scenario,
             std::function<void(const Reply&)> on_reply)
    : grpc_(std::make_unique<Grpc>(loop, config, scenario, std::move(on_reply))) {}

Radio::~Radio() = default;

void Radio::send(const Request& request) {
  grpc_->send(request);
}

void Radio::hang_up(BoxId box) {
  grpc_->hang_up(box);
}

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
