#pragma once

// ZeroMQ sockets on the loop. Sending never blocks: what does not fit in the queue is dropped.

#include <string_view>

#include "runtime/config.hpp"
#include "runtime/curve_keys.hpp"
#include "runtime/loop.hpp"

namespace railmesh::runtime {

inline constexpr std::int64_t kMaxZeromqBytes = std::int64_t{1024} * 1024;
inline constexpr int kZeromqQueue = 2000;  // messages, each way

class ZeromqSocket;

// Connects, and connects again for as long as it lives, even after a refusal. It uses CURVE if the server has
// a key.
class Dealer {
 public:
  using Handler = std::function<void(std::string_view bytes)>;

  // Throws InputError.
  Dealer(Loop& loop, const Peer& server, const Keys& keys, Handler handler);
  ~Dealer();
  Dealer(const Dealer&) = delete;
  Dealer& operator=(const Dealer&) = delete;

  void send(std::string_view bytes);
  [[nodiscard]] bool connected() const { return connected_; }

  // Gives up the connection, and all that waits to go out on it.
  void redial();

 private:
  void dial();
  void hang_up();
  void note_event(int event);

  Loop& loop_;
  Peer server_;
  std::optional<CurveKeys> keys_;
  Handler handler_;
  bool connected_ = false;
  Seconds pause_ = 0;  // after the latest refusal
  std::shared_ptr<ZeromqSocket> socket_;
  std::shared_ptr<ZeromqSocket> events_;
  Loop::Ticket retry_;
};

// Listens. With a CURVE key it admits only the configuration's peers, and knows which is which.
class Router {
 public:
  struct Sender {
    std::string route;
    std::optional<std::string> id;  // proved by its key

    [[nodiscard]] bool may_speak_for(std::string_view node) const { return !id || *id == node; }
  };
  using Handler = std::function<void(const Sender& sender, std::string_view bytes)>;

  // Throws InputError.
  Router(Loop& loop, const Config& config, Handler handler);
  void send(const std::string& route, std::string_view bytes);

 private:
  std::shared_ptr<ZeromqSocket> gatekeeper_;
  std::shared_ptr<ZeromqSocket> socket_;
};

}  // namespace railmesh::runtime
