#pragma once

#include <arpa/inet.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <functional>
#include <stop_token>
#include <string>
#include <thread>

namespace railmesh {

// Whether something came on `fd` before the test ended.
inline bool readable(int fd, const std::stop_token& stop) {
  for (pollfd wanted{fd, POLLIN, 0}; !stop.stop_requested();) {
    if (::poll(&wanted, 1, 5) == 1) return true;
  }
  return false;
}

// Serves one client after another on a free loopback port.
class LoopbackServer {
 public:
  explicit LoopbackServer(const std::function<void(int, const std::stop_token&)>& serve) {
    sockaddr_in place{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof place;
    auto* generic = reinterpret_cast<sockaddr*>(&place);
    if (::bind(listener_, generic, size) != 0 || ::listen(listener_, 4) != 0) std::abort();
    ::getsockname(listener_, generic, &size);
    address = "127.0.0.1:" + std::to_string(ntohs(place.sin_port));
    thread_ = std::jthread([this, serve](const std::stop_token& stop) {
      while (readable(listener_, stop)) {
        const int client = ::accept(listener_, nullptr, nullptr);
        serve(client, stop);
        ::close(client);
      }
      ::close(listener_);
    });
  }

  std::string address;

 private:
  int listener_ = ::socket(AF_INET, SOCK_STREAM, 0);
  std::jthread thread_;
};

}  // namespace railmesh
