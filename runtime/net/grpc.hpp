#pragma once

// What the gRPC server and clients share. Only their source files include this.
//
// They use a completion queue of their own and not gRPC's callback API, whose threads nap for 100 ms at a
// time while a node is idle.

#include <grpcpp/grpcpp.h>

#include <deque>
#include <mutex>
#include <thread>

#include "runtime/loop.hpp"
#include "runtime/security/trust.hpp"

namespace railmesh::runtime {

inline constexpr const char* kTrackKey = "railmesh-track";
inline constexpr int kKeepaliveMs = 15'000;

std::string to_bytes(const grpc::ByteBuffer& buffer);
grpc::ByteBuffer to_buffer(const std::string& bytes);
std::optional<Certificate> peer_certificate(const std::shared_ptr<const grpc::AuthContext>& context);

// Carries completions from a queue over to the loop.
class Completions {
 public:
  using Handler = std::function<void(bool ok)>;

  // A tag for one operation. It keeps alive what its handler holds.
  static void* then(Handler handler) { return new Handler(std::move(handler)); }

  Completions(Loop& loop, grpc::CompletionQueue& queue);

  // Cancel every operation first.
  ~Completions();

  // From now on handlers are dropped without being called.
  void abandon();

 private:
  struct Inbox {
    std::mutex mutex;
    std::deque<std::pair<Handler, bool>> done;
    bool abandoned = false;
  };

  void collect(Loop& loop);
  static void run_next(Inbox& inbox);

  grpc::CompletionQueue& queue_;
  std::shared_ptr<Inbox> inbox_ = std::make_shared<Inbox>();
  std::jthread collector_;
};

// One end of a stream of messages both ways. Its pending operations own it.
class Duplex : public std::enable_shared_from_this<Duplex> {
 public:
  virtual ~Duplex() = default;

  // Drops the oldest if too many are waiting: a newer message says all that an older one did.
  void send(std::string bytes);
  [[nodiscard]] bool ended() const { return ended_; }

 protected:
  void begin();
  void end();

  virtual void read(grpc::ByteBuffer* buffer, void* tag) = 0;
  virtual void write(const grpc::ByteBuffer& buffer, void* tag) = 0;
  virtual void on_message(const std::string& bytes) = 0;

  // Called once, after the end and the last write.
  virtual void finish() = 0;

 private:
  static constexpr std::size_t kMostWaiting = 32;

  void read_next();
  void write_next();

  grpc::ByteBuffer incoming_;
  std::deque<std::string> waiting_;
  bool writing_ = true;  // nothing may be written before begin()
  bool ended_ = false;
};

}  // namespace railmesh::runtime
