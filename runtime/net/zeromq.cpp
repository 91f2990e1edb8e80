#include "runtime/net/zeromq.hpp"

#include <fmt/core.h>
#include <netdb.h>

#include <cstring>
#include <zmq.hpp>

#include "runtime/log.hpp"

namespace railmesh::runtime {

class ZeromqSocket : public std::enable_shared_from_this<ZeromqSocket> {
 public:
  using Parts = std::vector<zmq::message_t>;

  ZeromqSocket(Loop& loop, std::shared_ptr<zmq::context_t> context, zmq::socket_type type)
      : loop_(loop), context_(std::move(context)), socket_(*context_, type) {
    socket_.set(zmq::sockopt::linger, 0);
    socket_.set(zmq::sockopt::maxmsgsize, kMaxZeromqBytes);
    socket_.set(zmq::sockopt::sndhwm, kZeromqQueue);
    socket_.set(zmq::sockopt::rcvhwm, kZeromqQueue);
    socket_.set(zmq::sockopt::tcp_keepalive, 1);
    socket_.set(zmq::sockopt::tcp_keepalive_idle, 30);
    // Left to itself, TCP tries a dead path for a quarter of an hour.
    socket_.set(zmq::sockopt::tcp_maxrt, kDeadPathMs);
    socket_.set(zmq::sockopt::connect_timeout, kDeadPathMs);
    socket_.set(zmq::sockopt::handshake_ivl, kDeadPathMs);
  }

  zmq::socket_t& raw() { return socket_; }

  void listen(std::function<void(Parts&)> handler) {
    handler_ = std::move(handler);
    ticket_ = loop_.whenever_readable(socket_.get(zmq::sockopt::fd), [this] { receive(); });
    look_again();
  }

  void send(std::initializer_list<std::string_view> parts) {
    std::size_t left = parts.size();
    for (const std::string_view part : parts) {
      zmq_send(socket_.handle(), part.data(), part.size(), ZMQ_DONTWAIT | (--left > 0 ? ZMQ_SNDMORE : 0));
    }
    look_again();
  }

 private:
  static constexpr int kDeadPathMs = 20'000;

  // The descriptor signals only changes, and any call on the socket may swallow one.
  void look_again() {
    if (std::exchange(looking_, true)) return;
    loop_.post([weak = weak_from_this()] {
      if (const auto self = weak.lock()) {
        self->looking_ = false;
        self->receive();
      }
    });
  }

  // One message at a time, so that a flood here leaves room for the loop's other work.
  void receive() {
    constexpr std::size_t kMostParts = 8;
    Parts parts;
    for (bool more = true; more;) {
      zmq::message_t part;
      if (zmq_msg_recv(part.handle(), socket_.handle(), ZMQ_DONTWAIT) < 0) {
        if (errno == EINTR) continue;
        return;
      }
      more = part.more();
      if (parts.size() < kMostParts) parts.push_back(std::move(part));
    }
    handler_(parts);
    look_again();
  }

  Loop& loop_;
  std::shared_ptr<zmq::context_t> context_;
  zmq::socket_t socket_;
  std::function<void(Parts&)> handler_;
  bool looking_ = false;
  Loop::Ticket ticket_;
};

namespace {

constexpr std::size_t kCurveBytes = 32;

// Between tries, each of which costs data on a metered link.
constexpr Seconds kFirstPause = 1;
constexpr Seconds kLongestPause = 30;

// ZeroMQ binds only to numbers.
std::string numeric_address(const std::string& address) {
  const std::size_t colon = address.rfind(':');
  const addrinfo wanted{.ai_family = AF_INET};
  addrinfo* found = nullptr;
  if (address.starts_with('[') ||
      getaddrinfo(address.substr(0, colon).c_str(), nullptr, &wanted, &found) != 0)
    return address;
  std::array<char, NI_MAXHOST> host{};
  getnameinfo(found->ai_addr, found->ai_addrlen, host.data(), host.size(), nullptr, 0, NI_NUMERICHOST);
  freeaddrinfo(found);
  return host.data() + address.substr(colon);
}

// Answers ZeroMQ's question whether a key may connect (ZAP, RFC 27), and names its holder.
std::shared_ptr<ZeromqSocket> make_gatekeeper(Loop& loop, const std::shared_ptr<zmq::context_t>& context,
                                              const Config& config) {
  std::map<std::string, std::string> holders;
  for (const auto& [id, peer] : config.peers) holders[peer.curve] = id;
  auto gatekeeper = std::make_shared<ZeromqSocket>(loop, context, zmq::socket_type::rep);
  gatekeeper->raw().bind("inproc://zeromq.zap.01");
  gatekeeper->listen([holders, self = gatekeeper.get()](ZeromqSocket::Parts& parts) {
    std::string key(kCurveKeyLength, ' ');
    if (parts.size() == 7 && parts[6].size() == kCurveBytes)
      zmq_z85_encode(key.data(), parts[6].data<std::uint8_t>(), kCurveBytes);
    const auto holder = holders.find(key);
    const bool known = holder != holders.end();
    if (!known) log_sparingly("refused", {{"why", "an unknown CURVE key"}, {"key", key}});
    self->send(
        {"1.0", parts.at(1).to_string_view(), known ? "200" : "400", "", known ? holder->second : "", ""});
  });
  return gatekeeper;
}

}  // namespace

Dealer::Dealer(Loop& loop, const Peer& server, const Keys& keys, Handler handler)
    : loop_(loop), server_(server), handler_(std::move(handler)) {
  require_keys_for(server.address, !server.curve.empty());
  if (!server.curve.empty()) {
    if (keys.curve.empty())
      throw InputError("the server has a CURVE key and this node has none; add keys: {curve: FILE}");
    keys_ = read_curve_key(keys.curve);
  }
  try {
    dial();
  } catch (const zmq::error_t& error) {
    hang_up();
    throw InputError(
        fmt::format("cannot connect to {}: {}; check its address and key", server.address, error.what()));
  }
}

Dealer::~Dealer() {
  hang_up();
}

void Dealer::dial() {
  constexpr const char* kEvents = "inproc://events";
  const auto context = std::make_shared<zmq::context_t>();
  socket_ = std::make_shared<ZeromqSocket>(loop_, context, zmq::socket_type::dealer);
  zmq::socket_t& raw = socket_->raw();
  if (keys_) {
    raw.set(zmq::sockopt::curve_serverkey, server_.curve);
    raw.set(zmq::sockopt::curve_publickey, keys_->open);
    raw.set(zmq::sockopt::curve_secretkey, keys_->secret);
  }
  const Seconds longest_pause = is_loopback(server_.address) ? kFirstPause : kLongestPause;
  raw.set(zmq::sockopt::reconnect_ivl_max, static_cast<int>(1000 * longest_pause));
  raw.set(zmq::sockopt::ipv6, server_.address.starts_with('['));

  zmq_socket_monitor(raw.handle(), kEvents,
                     ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_DISCONNECTED |
                         ZMQ_EVENT_HANDSHAKE_FAILED_AUTH | ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL);
  events_ = std::make_shared<ZeromqSocket>(loop_, context, zmq::socket_type::pair);
  events_->raw().connect(kEvents);
  events_->listen([this](ZeromqSocket::Parts& parts) {
    std::uint16_t event = 0;
    std::memcpy(&event, parts[0].data(), sizeof event);
    note_event(event);
  });

  raw.connect("tcp://" + server_.address);
  socket_->listen([this](ZeromqSocket::Parts& parts) {
    if (parts.size() == 1) handler_(parts[0].to_string_view());
  });
}

void Dealer::hang_up() {
  // ZeroMQ's thread would wait for ever to tell an event to a socket that is gone.
  if (socket_) zmq_socket_monitor(socket_->raw().handle(), nullptr, 0);
  events_.reset();
  socket_.reset();
  retry_.reset();
  connected_ = false;
}

void Dealer::redial() {
  hang_up();
  try {
    dial();
  } catch (const zmq::error_t& error) {  // no descriptor is free just now
    hang_up();
    log_sparingly("cannot_connect", {{"to", server_.address}, {"why", error.what()}});
    retry_ = loop_.every(kFirstPause, [this] { redial(); });
  }
}

// ZeroMQ connects again after all but a refusal, which it takes for final. Ours last only until the server
// is given our key.
void Dealer::note_event(int event) {
  connected_ = event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED;
  if (connected_) {
    pause_ = 0;
    retry_.reset();
  } else if (event != ZMQ_EVENT_DISCONNECTED && !retry_) {
    log_sparingly("not_admitted", {{"by", server_.address}});
    pause_ = std::clamp(2 * pause_, kFirstPause, kLongestPause);
    retry_ = loop_.every(pause_, [this] { redial(); });
  }
}

void Dealer::send(std::string_view bytes) {
  if (socket_) socket_->send({bytes});
}

Router::Router(Loop& loop, const Config& config, Handler handler) {
  const bool curve = !config.keys.curve.empty();
  require_keys_for(config.listen, curve);
  const auto context = std::make_shared<zmq::context_t>();
  socket_ = std::make_shared<ZeromqSocket>(loop, context, zmq::socket_type::router);
  zmq::socket_t& raw = socket_->raw();
  try {
    if (curve) {
      gatekeeper_ = make_gatekeeper(loop, context, config);
      raw.set(zmq::sockopt::curve_server, true);
      raw.set(zmq::sockopt::curve_secretkey, read_curve_key(config.keys.curve).secret);
      raw.set(zmq::sockopt::zap_domain, "railmesh");
    }
    raw.set(zmq::sockopt::backlog, 1024);
    raw.set(zmq::sockopt::ipv6, config.listen.starts_with('['));
    raw.bind("tcp://" + numeric_address(config.listen));
  } catch (const zmq::error_t& error) {
    throw InputError(fmt::format("cannot listen on {}: {}; choose a free port of this machine", config.listen,
                                 error.what()));
  }
  socket_->listen([curve, handler = std::move(handler)](ZeromqSocket::Parts& parts) {
    if (parts.size() != 2) return;
    Sender sender{parts[0].to_string()};
    if (curve) {
      const char* holder = zmq_msg_gets(parts[1].handle(), "User-Id");
      sender.id = holder != nullptr ? holder : "";
    }
    handler(sender, parts[1].to_string_view());
  });
}

void Router::send(const std::string& route, std::string_view bytes) {
  socket_->send({route, bytes});
}

}  // namespace railmesh::runtime
