#include "web/server/server.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <list>
#include <optional>
#include <thread>
#include <utility>

// Asio 1.74 needs <utility> first.
#include <boost/asio/ip/host_name.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>

#include "domain/errors.hpp"

namespace railmesh::web {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using asio::ip::tcp;
using boost::system::error_code;

constexpr std::size_t kMaxConnections = 32;
// Browsers add the cookies of every other server on localhost.
constexpr std::size_t kMaxHeaderBytes = 32'768;
constexpr std::size_t kMaxBodyBytes = 4096;
constexpr std::chrono::milliseconds kAcceptRetry{100};

// A daemon that `run` starts must not keep our port open.
void keep_from_children(int descriptor) {
  fcntl(descriptor, F_SETFD, FD_CLOEXEC);
}

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(tcp::socket socket, const Server::Handler& handler)
      : socket_(std::move(socket)), handler_(handler) {}

  void read() {
    last_active_ = std::chrono::steady_clock::now();
    parser_.emplace();
    parser_->header_limit(kMaxHeaderBytes);
    parser_->body_limit(kMaxBodyBytes);
    http::async_read(socket_, buffer_, *parser_, [self = shared_from_this()](error_code error, std::size_t) {
      if (!error) {
        self->write(self->handler_(self->request()), self->parser_->keep_alive());
      } else if (error != http::error::end_of_stream) {
        self->write(HttpAnswer::text(400, "the request is malformed or too large"), false);
      }
    });
  }

  void close() {
    error_code ignored;
    std::ignore = socket_.close(ignored);
  }

  [[nodiscard]] std::chrono::steady_clock::time_point last_active() const { return last_active_; }

 private:
  [[nodiscard]] HttpRequest request() const {
    const auto& message = parser_->get();
    error_code error;
    const tcp::endpoint peer = socket_.remote_endpoint(error);
    return {.method = std::string(message.method_string()),
            .target = std::string(message.target()),
            .host = std::string(message[http::field::host]),
            .origin = std::string(message[http::field::origin]),
            .fetch_site = std::string(message["Sec-Fetch-Site"]),
            .fetch_dest = std::string(message["Sec-Fetch-Dest"]),
            .content_type = std::string(message[http::field::content_type]),
            .body = message.body(),
            .from_this_machine = !error && (peer.address().is_loopback() ||
                                            peer.address() == socket_.local_endpoint(error).address())};
  }

  void write(HttpAnswer answer, bool keep_alive) {
    body_ = std::move(answer.body);
    response_ = {};
    response_.result(answer.status);
    response_.set(http::field::content_type, std::string(answer.content_type));
    response_.set(http::field::cache_control, "no-store");
    response_.set("Content-Security-Policy", "frame-ancestors 'none'");
    response_.set("Cross-Origin-Opener-Policy", "same-origin");
    response_.set("Cross-Origin-Resource-Policy", "same-origin");
    response_.set("X-Content-Type-Options", "nosniff");
    response_.keep_alive(keep_alive);
    response_.content_length(body_->size());
    if (parser_->get().method() != http::verb::head) response_.body() = {body_->data(), body_->size()};
    http::async_write(socket_, response_,
                      [self = shared_from_this(), keep_alive](error_code error, std::size_t) {
                        self->body_.reset();
                        if (!error && keep_alive) self->read();
                      });
  }

  tcp::socket socket_;
  const Server::Handler& handler_;
  boost::beast::flat_buffer buffer_{kMaxHeaderBytes + kMaxBodyBytes};
  std::optional<http::request_parser<http::string_body>> parser_;
  std::shared_ptr<const std::string> body_;
  http::response<http::span_body<const char>> response_;
  std::chrono::steady_clock::time_point last_active_;
};

}  // namespace

class Server::Listener {
 public:
  Listener(const tcp::endpoint& endpoint, Handler handler) : acceptor_(context_, endpoint) {
    keep_from_children(acceptor_.native_handle());
    const std::string own_name = endpoint.address().is_loopback() ? "" : asio::ip::host_name();
    handler_ = [own_name, handler = std::move(handler)](const HttpRequest& request) {
      const std::string_view reason = refusal(request, own_name);
      return reason.empty() ? handler(request) : HttpAnswer::text(403, reason);
    };
    endpoint_ = acceptor_.local_endpoint();
    accept();
    thread_ = std::jthread([this] { context_.run(); });
  }

  ~Listener() { context_.stop(); }

  [[nodiscard]] const tcp::endpoint& endpoint() const { return endpoint_; }

 private:
  void accept() {
    acceptor_.async_accept([this](error_code error, tcp::socket socket) {
      if (error) {  // out of descriptors, perhaps
        retry_.expires_after(kAcceptRetry);
        retry_.async_wait([this](error_code) { accept(); });
        return;
      }
      make_room();
      keep_from_children(socket.native_handle());
      const auto connection = std::make_shared<Connection>(std::move(socket), handler_);
      connections_.push_back(connection);
      connection->read();
      accept();
    });
  }

  // The connection that has been idle or stalled for longest gives way.
  void make_room() {
    connections_.remove_if([](const auto& connection) { return connection.expired(); });
    if (connections_.size() < kMaxConnections) return;
    const auto stalest = std::ranges::min_element(
        connections_, {}, [](const auto& connection) { return connection.lock()->last_active(); });
    stalest->lock()->close();
    connections_.erase(stalest);
  }

  Handler handler_;
  asio::io_context context_{1};
  tcp::acceptor acceptor_;
  asio::steady_timer retry_{context_};
  tcp::endpoint endpoint_;
  std::list<std::weak_ptr<Connection>> connections_;
  std::jthread thread_;  // last, so that it is joined before the rest goes
};

HttpAnswer HttpAnswer::text(unsigned status, std::string_view message) {
  return {status, "text/plain; charset=utf-8", std::make_shared<std::string>(fmt::format("{}\n", message))};
}

Server::Server(const std::string& address, std::uint16_t port, Handler handler) {
  error_code error;
  const asio::ip::address ip = asio::ip::make_address(address == "localhost" ? "127.0.0.1" : address, error);
  if (error) {
    throw InputError(
        fmt::format(R"(cannot serve the page on "{}"; give an IP address, such as 127.0.0.1)", address));
  }
  try {
    listener_ = std::make_unique<Listener>(tcp::endpoint(ip, port), std::move(handler));
  } catch (const boost::system::system_error& failure) {
    throw InputError(
        fmt::format("cannot serve the page on {} port {}: {}; give an address of this machine and a free "
                    "port, or port 0 for any",
                    address, port, failure.code().message()));
  }
}

Server::~Server() = default;

std::string Server::url() const {
  const asio::ip::address ip = listener_->endpoint().address();
  const std::string host = ip.is_unspecified() ? "localhost"
                           : ip.is_v6()        ? "[" + ip.to_string() + "]"
                                               : ip.to_string();
  return fmt::format("http://{}:{}/", host, listener_->endpoint().port());
}

}  // namespace railmesh::web
