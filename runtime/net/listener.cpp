#include "runtime/net/listener.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstring>
#include <set>
#include <utility>

#include "domain/errors.hpp"
#include "runtime/equipment_settings.hpp"
#include "runtime/log.hpp"

namespace railmesh::runtime {
namespace {

constexpr Seconds kAcceptAgain = 0.1;
constexpr int kUnacknowledgedMs = 20'000;  // after which a connection is dead

void set_option(int socket, int level, int option, int value) {
  setsockopt(socket, level, option, &value, sizeof value);
}

// A new descriptor is always the lowest that is free, so its number says how many are left.
bool leaves_enough(int descriptor) {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  return descriptor >= 0 && static_cast<rlim_t>(descriptor) + kDescriptorsKept < limit.rlim_cur;
}

}  // namespace

Listener::Socket::~Socket() {
  ticket.reset();
  if (descriptor >= 0) close(descriptor);
}

Listener::Listener(Loop& loop, const std::string& address, Handler handler)
    : loop_(loop), handler_(std::move(handler)) {
  const auto refusal = [&](const char* why) {
    return InputError(
        fmt::format("cannot listen on {}: {}; choose a free port of this machine", address, why));
  };
  const auto [host, port] = split_address(address, "");
  const bool everywhere = host == "0.0.0.0" || host == "::";  // either means both kinds of address
  const addrinfo wanted{.ai_flags = AI_PASSIVE, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(everywhere ? nullptr : host.c_str(), port.c_str(), &wanted, &found))
    throw refusal(gai_strerror(error));
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> places(found, freeaddrinfo);

  std::set<std::string_view> tried;
  for (const addrinfo* place = found; place != nullptr; place = place->ai_next) {
    if (!tried.emplace(reinterpret_cast<const char*>(place->ai_addr), place->ai_addrlen).second) continue;
    Socket& one =
        listening_.emplace_back(socket(place->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    set_option(one.descriptor, SOL_SOCKET, SO_REUSEADDR, 1);
    if (place->ai_family == AF_INET6) set_option(one.descriptor, IPPROTO_IPV6, IPV6_V6ONLY, 1);
    if (bind(one.descriptor, place->ai_addr, place->ai_addrlen) == 0 &&
        listen(one.descriptor, SOMAXCONN) == 0) {
      watch(one);
    } else if (errno == EADDRINUSE || errno == EACCES) {
      throw refusal(std::strerror(errno));
    } else {
      listening_.pop_back();  // such as IPv6 on a machine without it
    }
  }
  if (listening_.empty()) throw refusal("this machine has no such address");
}

bool Listener::has_room() const {
  const Socket trial(fcntl(listening_.front().descriptor, F_DUPFD_CLOEXEC, 0));
  return leaves_enough(trial.descriptor) || !silent_.empty();
}

void Listener::watch(Socket& listening) {
  listening.ticket = loop_.whenever_readable(listening.descriptor, [this, &listening] { accept(listening); });
}

void Listener::accept(Socket& listening) {
  const int connection = accept4(listening.descriptor, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
  if (connection < 0) {
    // The connection is still waiting, and would keep the loop spinning.
    if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM)
      listening.ticket = loop_.every(kAcceptAgain, [this, &listening] { watch(listening); });
    return;
  }
  const auto newest = silent_.emplace(silent_.end(), connection, listening.descriptor);
  if (silent_.size() > kMostSilent || !leaves_enough(connection)) {
    log_sparingly("refused", {{"why", "there are too many connections"}});
    const bool only_one = silent_.size() == 1;
    silent_.pop_front();
    if (only_one) return;
  }
  newest->ticket = loop_.whenever_readable(connection, [this, newest] { hand_over(newest); });
}

void Listener::hand_over(std::list<Socket>::iterator silent) {
  char first = 0;
  const ssize_t waiting = recv(silent->descriptor, &first, 1, MSG_PEEK);
  if (waiting < 0 && errno == EAGAIN) return;
  if (waiting == 1) {
    set_option(silent->descriptor, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(silent->descriptor, IPPROTO_TCP, TCP_USER_TIMEOUT, kUnacknowledgedMs);
    handler_(silent->listener, std::exchange(silent->descriptor, -1));
  }
  silent_.erase(silent);
}

}  // namespace railmesh::runtime
