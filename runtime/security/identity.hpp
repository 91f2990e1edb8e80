#pragma once

// Who someone is, and how a certificate says so.

#include <optional>
#include <string>

#include "domain/scenario.hpp"

namespace railmesh::runtime {

enum class Role : std::uint8_t { box, train, dispatcher };
constexpr auto names(Role /*unused*/) {
  return words("box", "train", "operator");
}

struct Identity {
  Role role = Role::box;
  std::string id;  // an operator's name goes into the journal with each command
  bool operator==(const Identity&) const = default;
};

Identity identity_of(const Scenario& scenario, NodeId node);

// A certificate has these two subject alternative names. The URI, urn:railmesh:ROLE:ID, is who its holder
// is. The DNS name is a digest of that, so that the TLS handshake itself fails with the wrong server.
std::string certificate_uri(const Identity& identity);
std::string certificate_host(const Identity& identity);
std::optional<Identity> identity_from_uri(std::string_view uri);

// Any text with only letters, digits, "-", "_" and %XX, and so fit for a URI or a file name.
std::string percent_encoded(std::string_view text);

std::string sha256_hex(std::string_view bytes);

}  // namespace railmesh::runtime
