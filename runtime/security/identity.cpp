#include "runtime/security/identity.hpp"

#include <fmt/format.h>
#include <openssl/sha.h>

#include <charconv>

namespace railmesh::runtime {
namespace {

constexpr std::string_view kUriPrefix = "urn:railmesh:";

std::optional<std::string> percent_decoded(std::string_view text) {
  std::string plain;
  for (; !text.empty(); text.remove_prefix(text.front() == '%' ? 3 : 1)) {
    auto byte = static_cast<unsigned char>(text.front());
    if (byte == '%' &&
        (text.size() < 3 || std::from_chars(&text[1], &text[2] + 1, byte, 16).ptr != &text[2] + 1))
      return std::nullopt;
    plain += static_cast<char>(byte);
  }
  return plain;
}

}  // namespace

Identity identity_of(const Scenario& scenario, NodeId node) {
  return {std::holds_alternative<BoxId>(node) ? Role::box : Role::train, scenario.name_of(node)};
}

std::string certificate_uri(const Identity& identity) {
  return fmt::format("{}{}:{}", kUriPrefix, name_of(identity.role), percent_encoded(identity.id));
}

std::string certificate_host(const Identity& identity) {
  return sha256_hex(certificate_uri(identity)).substr(0, 32) + ".railmesh.invalid";
}

std::optional<Identity> identity_from_uri(std::string_view uri) {
  if (!uri.starts_with(kUriPrefix)) return std::nullopt;
  uri.remove_prefix(kUriPrefix.size());
  const std::size_t colon = uri.find(':');
  if (colon == std::string_view::npos) return std::nullopt;
  const auto role = from_name<Role>(uri.substr(0, colon));
  const auto id = percent_decoded(uri.substr(colon + 1));
  if (!role || !id) return std::nullopt;
  return Identity{*role, *id};
}

std::string percent_encoded(std::string_view text) {
  std::string encoded;
  for (const char c : text) {
    const bool plain =
        (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '-' || c == '_';
    encoded += plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return encoded;
}

std::string sha256_hex(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

}  // namespace railmesh::runtime
