#pragma once

// Keeps other sites that are open in the same browser away from the control room.

#include <string>
#include <string_view>

namespace railmesh::web {

struct HttpRequest {
  std::string method;
  std::string target;
  std::string host;
  std::string origin;
  std::string fetch_site;  // Sec-Fetch-Site
  std::string fetch_dest;  // Sec-Fetch-Dest
  std::string content_type;
  std::string body;
  bool from_this_machine = false;
};

// Why the request is refused, or nothing. `own_name` is a host name to answer to besides localhost.
std::string_view refusal(const HttpRequest& request, std::string_view own_name);

}  // namespace railmesh::web
