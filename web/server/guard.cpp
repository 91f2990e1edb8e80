#include "web/server/guard.hpp"

#include <arpa/inet.h>
#include <strings.h>

namespace railmesh::web {
namespace {

// A site can point a name of its own at this machine, and the browser would then take us for that site.
// It cannot do so with an address or with localhost. Any port will do, since a tunnel may change it.
bool is_ours(const std::string& host, const std::string& own_name) {
  in6_addr address{};
  if (host.starts_with('['))
    return inet_pton(AF_INET6, host.substr(1, host.find(']') - 1).c_str(), &address) == 1;
  const std::string name = host.substr(0, host.find(':'));
  return inet_pton(AF_INET, name.c_str(), &address) == 1 || strcasecmp(name.c_str(), "localhost") == 0 ||
         (!own_name.empty() && strcasecmp(name.c_str(), own_name.c_str()) == 0);
}

}  // namespace

std::string_view refusal(const HttpRequest& request, std::string_view own_name) {
  if (!is_ours(request.host, std::string(own_name))) return "open this page by its address, or as localhost";

  const bool other_origin = !request.origin.empty() && request.origin != "http://" + request.host;
  const bool other_site =
      !request.fetch_site.empty() && request.fetch_site != "same-origin" && request.fetch_site != "none";
  const bool follows_link =
      request.method == "GET" && request.target == "/" && request.fetch_dest == "document";
  if (other_origin || (other_site && !follows_link)) return "other sites may not use this page";

  // No browser lets another site send JSON without asking us first, and we never agree.
  if (request.method == "POST" && !request.content_type.starts_with("application/json")) {
    return "send commands as application/json";
  }
  return "";
}

}  // namespace railmesh::web
