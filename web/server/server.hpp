#pragma once

// A small HTTP server on a thread of its own. It holds a bounded number of connections, and one bounded
// request and one answer for each.

#include <functional>
#include <memory>
#include <string>

#include "web/server/guard.hpp"

namespace railmesh::web {

struct HttpAnswer {
  unsigned status = 200;
  std::string_view content_type;
  std::shared_ptr<const std::string> body;  // so that all who fetch the page share one copy

  static HttpAnswer text(unsigned status, std::string_view message);
};

class Server {
 public:
  // Called on the server's thread, for the requests that refusal() lets through.
  using Handler = std::function<HttpAnswer(const HttpRequest&)>;

  // Throws InputError if it cannot listen there.
  Server(const std::string& address, std::uint16_t port, Handler handler);
  ~Server();

  [[nodiscard]] std::string url() const;

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace railmesh::web
