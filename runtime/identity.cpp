#include "runtime/identity.hpp"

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

// Writes values so that different ones never give the same text.
class Canonical {
 public:
  template <typename... Values>
  void add(const Values&... values) {
    (put(values), ...);
  }
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  void put(double number) { text_ += fmt::format("{:.12g};", number); }
  void put(const std::string& name) { text_ += fmt::format("{}:{}", name.size(), name); }
  template <typename Enum>
    requires std::is_enum_v<Enum>
  void put(Enum value) {
    add(index(value));
  }
  template <typename T>
  void put(const std::optional<T>& value) {
    add(value.has_value());
    if (value) put(*value);
  }
  template <typename T>
  void put(const std::vector<T>& list) {
    add(list.size());
    for (const T& item : list) put(item);
  }

  void put(const Halt& it) { add(it.name, it.at); }
  void put(const Segment& it) {
    add(it.name, it.length, it.speed, it.gradient, it.direction, it.station, it.halts, it.order);
  }
  void put(const Across& it) { add(it.segment, it.at); }
  void put(const Flank& it) { add(it.way, it.point, it.lies); }
  void put(const Box& it) { add(it.name, it.kind, it.a, it.b, it.across, it.flanks); }
  void put(const TrainType& it) {
    add(it.length, it.max_speed, it.acceleration, it.service_brake, it.emergency_brake, it.brake_delay);
  }
  void put(const Platform& it) { add(it.segment, it.halt); }
  void put(const Stop& it) { add(it.platforms, it.portal, it.dwell, it.depart); }
  void put(const Train& it) {
    add(it.name, it.type, it.start.index(), std::visit([](auto id) { return index(id); }, it.start));
    add(it.depart, it.stops, it.repeat);
  }

  std::string text_;
};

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

std::string track_fingerprint(const Scenario& scenario) {
  Canonical line;
  line.add(scenario.settings.overlap, scenario.network.segments, scenario.network.boxes, scenario.train_types,
           scenario.trains);
  return sha256_hex(line.text()).substr(0, 16);
}

}  // namespace railmesh::runtime
