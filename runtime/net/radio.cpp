#include "runtime/net/radio.hpp"

#include <grpcpp/generic/generic_stub.h>

#include "proto/codec.hpp"
#include "runtime/log.hpp"
#include "runtime/net/dialler.hpp"

namespace railmesh::runtime {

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

}  // namespace railmesh::runtime
