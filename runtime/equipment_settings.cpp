#include "runtime/equipment_settings.hpp"

namespace railmesh {

HostAndPort split_address(const std::string& address, const std::string& usual_port) {
  const std::size_t colon = address.rfind(':');
  const bool bracketed = address.starts_with('[');
  const bool has_port =
      colon != std::string::npos && (bracketed ? address[colon - 1] == ']' : address.find(':') == colon);
  std::string host = has_port ? address.substr(0, colon) : address;
  if (bracketed) host = host.substr(1, host.size() - 2);
  return {host, has_port ? address.substr(colon + 1) : usual_port};
}

}  // namespace railmesh
