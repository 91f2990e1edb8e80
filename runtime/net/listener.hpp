#pragma once

// Takes TCP connections for the gRPC server. gRPC's own listener gives up for good the first time that the
// process has no descriptor left, and connections that say nothing can bring that about.

#include <functional>
#include <list>
#include <string>

#include "runtime/loop.hpp"

namespace railmesh::runtime {

// Connections that have yet to send a byte. Beyond this, the oldest is dropped.
inline constexpr std::size_t kMostSilent = 128;

// Descriptors that no connection gets, so that the journal, the field and our own calls go on working.
inline constexpr int kDescriptorsKept = 64;

class Listener {
 public:
  // It is given a connection that has begun to speak, and must close it.
  using Handler = std::function<void(int listener, int connection)>;

  // On every address that host:port stands for. Throws InputError.
  Listener(Loop& loop, const std::string& address, Handler handler);

  // Whether a new connection would be taken just now.
  [[nodiscard]] bool has_room() const;

 private:
  struct Socket {
    explicit Socket(int opened, int taken_by = -1) : descriptor(opened), listener(taken_by) {}
    ~Socket();
    Socket(const Socket&) = delete;
    Socket& operator=(const Socket&) = delete;

    int descriptor;
    int listener;
    Loop::Ticket ticket;
  };

  void watch(Socket& listening);
  void accept(Socket& listening);
  void hand_over(std::list<Socket>::iterator silent);

  Loop& loop_;
  Handler handler_;
  std::list<Socket> listening_;
  std::list<Socket> silent_;  // oldest first
};

}  // namespace railmesh::runtime
