#include "runtime/net/grpc.hpp"

#include <grpc/grpc_security_constants.h>

namespace railmesh::runtime {

std::string to_bytes(const grpc::ByteBuffer& buffer) {
  grpc::Slice slice;
  if (!buffer.DumpToSingleSlice(&slice).ok()) return {};
  return {slice.begin(), slice.end()};
}

grpc::ByteBuffer to_buffer(const std::string& bytes) {
  const grpc::Slice slice(bytes);
  return {&slice, 1};
}

std::optional<Certificate> peer_certificate(const std::shared_ptr<const grpc::AuthContext>& context) {
  if (!context) return std::nullopt;
  const auto pems = context->FindPropertyValues(GRPC_X509_PEM_CERT_PROPERTY_NAME);
  if (pems.empty()) return std::nullopt;
  return parse_certificate({pems[0].data(), pems[0].size()});
}

Completions::Completions(Loop& loop, grpc::CompletionQueue& queue)
    : queue_(queue), collector_([this, &loop] { collect(loop); }) {}

Completions::~Completions() {
  abandon();
  queue_.Shutdown();
}

void Completions::abandon() {
  const std::scoped_lock lock(inbox_->mutex);
  inbox_->abandoned = true;
  inbox_->done.clear();
}

void Completions::collect(Loop& loop) {
  void* tag = nullptr;
  for (bool ok = false; queue_.Next(&tag, &ok);) {
    const std::unique_ptr<Handler> handler(static_cast<Handler*>(tag));
    {
      const std::scoped_lock lock(inbox_->mutex);
      if (inbox_->abandoned) continue;
      inbox_->done.emplace_back(std::exchange(*handler, nullptr), ok);
    }
    loop.post([inbox = inbox_] { run_next(*inbox); });
  }
}

void Completions::run_next(Inbox& inbox) {
  std::unique_lock lock(inbox.mutex);
  if (inbox.done.empty()) return;
  const auto [handler, ok] = std::move(inbox.done.front());
  inbox.done.pop_front();
  lock.unlock();
  handler(ok);
}

void Duplex::send(std::string bytes) {
  if (ended_) return;
  if (waiting_.size() == kMostWaiting) waiting_.pop_front();
  waiting_.push_back(std::move(bytes));
  if (!writing_) write_next();
}

void Duplex::begin() {
  write_next();
  if (!ended_) read_next();
}

void Duplex::end() {
  if (!std::exchange(ended_, true) && !writing_) write_next();
}

void Duplex::read_next() {
  read(&incoming_, Completions::then([self = shared_from_this()](bool ok) {
    if (!ok) return self->end();
    self->on_message(to_bytes(self->incoming_));
    if (!self->ended_) self->read_next();
  }));
}

void Duplex::write_next() {
  writing_ = !waiting_.empty();
  if (writing_) {
    write(to_buffer(waiting_.front()), Completions::then([self = shared_from_this()](bool ok) {
            if (!ok) self->waiting_.clear();
            self->write_next();
          }));
    waiting_.pop_front();
  } else if (ended_) {
    finish();
  }
}

}  // namespace railmesh::runtime
