#include "runtime/config.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <charconv>

#include "formats/text.hpp"
#include "formats/yaml.hpp"
#include "runtime/curve_keys.hpp"

namespace railmesh::runtime {
namespace {

Peer read_peer(const yaml::Node& node) {
  if (node.is_scalar()) return {read_address(node)};
  node.allow_keys({"address", "curve", "config"});
  Peer peer;
  if (const auto address = node.find("address")) peer.address = read_address(*address);
  if (const auto curve = node.find("curve")) {
    peer.curve = curve->string();
    if (peer.curve.size() != kCurveKeyLength) curve->expected("a public key of 40 Z85 characters");
  }
  if (const auto config = node.find("config")) peer.config = config->path();
  return peer;
}

Peer read_server(const yaml::Node& node) {
  Peer peer = read_peer(node);
  if (peer.address.empty()) node.refuse("the address is missing; add \"address: host:port\"");
  return peer;
}

Keys read_keys(const yaml::Node& node) {
  node.allow_keys({"authority", "certificate", "key", "revoked", "curve"});
  Keys keys;
  if (node.find("authority") || node.find("certificate") || node.find("key") || node.find("revoked")) {
    keys = {node.at("authority").path(), node.at("certificate").path(), node.at("key").path()};
  }
  if (const auto value = node.find("revoked")) keys.revoked = value->path();
  if (const auto value = node.find("curve")) keys.curve = value->path();
  return keys;
}

// "key: value" for a value that is there.
std::string config_line(std::string_view key, const std::string& value, std::string_view indent = "") {
  return value.empty() ? "" : fmt::format("{}{}: {}\n", indent, key, yaml::scalar(value));
}

std::string config_section(std::string_view key, const std::string& lines, std::string_view indent = "") {
  return lines.empty() ? "" : fmt::format("{}{}:\n{}", indent, key, lines);
}

std::string peer_text(std::string_view key, const Peer& peer, const std::string& indent) {
  if (peer.curve.empty() && peer.config.empty()) return config_line(key, peer.address, indent);
  const std::string inner = indent + "  ";
  return config_section(key,
                        config_line("address", peer.address, inner) +
                            config_line("curve", peer.curve, inner) +
                            config_line("config", peer.config, inner),
                        indent);
}

std::string modbus_text(const ModbusSettings& modbus) {
  return fmt::format(
             "  modbus:\n{}{}    baud: {}\n    parity: {}\n    unit: {}\n    timeout: {}\n"
             "    wheel_pulses: {}\n    speed_pulses: {}\n",
             config_line("device", modbus.device, "    "), config_line("address", modbus.address, "    "),
             modbus.baud, name_of(modbus.parity), modbus.unit, modbus.timeout, modbus.wheel_pulses,
             modbus.speed_pulses) +
         (modbus.stop_bits == 1 ? "" : fmt::format("    stop_bits: {}\n", modbus.stop_bits));
}

// libmodbus takes any other rate for 9,600, without a word.
constexpr std::array kBaudRates{110,     300,     600,     1200,    2400,    4800,    9600,   19200,
                                38400,   57600,   115200,  230400,  460800,  500000,  576000, 921600,
                                1000000, 1152000, 1500000, 2500000, 3000000, 3500000, 4000000};

int read_baud(const yaml::Node& node, bool serial) {
  const auto baud = static_cast<int>(node.whole(kBaudRates.back()));
  if (serial && !contains(kBaudRates, baud))
    node.expected(fmt::format("one of {}", fmt::join(kBaudRates, ", ")));
  return baud;
}

// Unit 0 is a broadcast, which every controller on the line obeys and none answers.
int read_unit(const yaml::Node& node, bool serial) {
  constexpr std::uint64_t kLastUnit = 247;
  constexpr std::uint64_t kTcpServerItself = 255;
  const std::uint64_t unit = node.whole();
  if (unit == 0 || (unit > kLastUnit && (serial || unit != kTcpServerItself)))
    node.expected(serial ? "a unit from 1 to 247" : "a unit from 1 to 247, or 255 for the TCP server itself");
  return static_cast<int>(unit);
}

}  // namespace

std::string read_address(const yaml::Node& node) {
  const std::string_view text = node.text();
  const std::size_t colon = text.rfind(':');
  if (colon == std::string_view::npos || colon == 0 || text.find_first_of("/ ") != std::string_view::npos)
    node.expected("host:port, such as 127.0.0.1:7400");
  std::uint16_t port = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data() + colon + 1, end, port).ptr != end || port == 0)
    node.expected("host:port, with a port from 1 to 65535");
  return node.string();
}

ModbusSettings read_modbus(const yaml::Node& node) {
  node.allow_keys({"device", "address", "baud", "parity", "stop_bits", "unit", "timeout", "wheel_pulses",
                   "speed_pulses"});
  ModbusSettings modbus;
  if (const auto value = node.find("device")) modbus.device = value->path();
  if (const auto value = node.find("address")) modbus.address = read_address(*value);
  const bool serial = !modbus.device.empty();
  if (const auto value = node.find("baud")) modbus.baud = read_baud(*value, serial);
  if (const auto value = node.find("stop_bits")) {
    if (value->whole() != 1 && value->whole() != 2) value->expected("1 or 2");
    modbus.stop_bits = static_cast<int>(value->whole());
  }
  if (const auto value = node.find("parity")) modbus.parity = value->word<Parity>();
  if (const auto value = node.find("unit")) modbus.unit = read_unit(*value, serial);
  if (const auto value = node.find("timeout")) modbus.timeout = value->positive(60);
  // A default in place of a wheel's real pulses would misplace its train.
  for (const auto& [key, value] : node.entries()) {
    if (value.is_null() && (same_word(key.text(), "wheel_pulses") || same_word(key.text(), "speed_pulses")))
      value.refuse(fmt::format("{} has no value; give it one, or remove the key to take the default",
                               in_quotes(key.text())));
  }
  if (const auto value = node.find("wheel_pulses")) modbus.wheel_pulses = value->positive();
  if (const auto value = node.find("speed_pulses")) modbus.speed_pulses = value->positive();
  if (modbus.device.empty() == modbus.address.empty())
    node.refuse(R"(give either "device", for Modbus RTU, or "address", for Modbus TCP)");
  return modbus;
}

Config read_config(const std::filesystem::path& file) {
  const yaml::Document document = yaml::read(file);
  const yaml::Node root = document.root();
  if (const yaml::Node format = root.at("railmesh"); format.whole() != kConfigFormat) {
    format.refuse(fmt::format("this release reads configuration format {}; use a newer one", kConfigFormat));
  }
  root.allow_keys({"railmesh", "id", "scenario", "journal", "listen", "metrics", "web", "peers", "monitor",
                   "field", "gpsd", "gpsd_reach", "timetable_zero", "max_rate", "simulated", "keys"});
  Config config{.scenario = root.at("scenario").path()};
  if (const auto value = root.find("id")) config.id = value->string();
  if (const auto value = root.find("journal")) config.journal = value->path();
  if (const auto value = root.find("listen")) config.listen = read_address(*value);
  if (const auto value = root.find("metrics")) config.metrics = read_address(*value);
  if (const auto value = root.find("web")) config.web = read_address(*value);
  for (const auto& [id, peer] : root.map("peers")) config.peers[id.string()] = read_peer(peer);
  if (const auto value = root.find("monitor")) config.monitor = read_server(*value);
  if (const auto field = root.find("field")) {
    field->allow_keys({"zeromq", "modbus"});
    if (const auto value = field->find("zeromq")) config.zeromq = read_server(*value);
    if (const auto value = field->find("modbus")) config.modbus = read_modbus(*value);
  }
  if (const auto value = root.find("gpsd")) config.gpsd = read_address(*value);
  if (const auto value = root.find("gpsd_reach")) config.gpsd_reach = value->number(0);
  if (const auto value = root.find("timetable_zero")) config.timetable_zero = value->number(0);
  if (const auto value = root.find("max_rate")) config.max_rate = value->number(1);
  if (const auto value = root.find("simulated")) config.simulated = value->boolean();
  if (const auto value = root.find("keys")) config.keys = read_keys(*value);
  return config;
}

std::string config_text(const Config& config) {
  std::string text = fmt::format("railmesh: {}\n", kConfigFormat);
  text += config_line("id", config.id) + config_line("scenario", config.scenario) +
          config_line("journal", config.journal) + config_line("listen", config.listen) +
          config_line("metrics", config.metrics) + config_line("web", config.web);
  text += config_section("field", (config.zeromq ? peer_text("zeromq", *config.zeromq, "  ") : "") +
                                      (config.modbus ? modbus_text(*config.modbus) : ""));
  text += config_line("gpsd", config.gpsd);
  if (config.gpsd_reach) text += fmt::format("gpsd_reach: {}\n", *config.gpsd_reach);
  if (config.timetable_zero) text += fmt::format("timetable_zero: {}\n", *config.timetable_zero);
  if (config.max_rate != kUsualMaxRate) text += fmt::format("max_rate: {}\n", config.max_rate);
  if (config.simulated) text += "simulated: true\n";
  if (config.monitor) text += peer_text("monitor", *config.monitor, "");
  const Keys& keys = config.keys;
  text += config_section(
      "keys", config_line("authority", keys.authority, "  ") +
                  config_line("certificate", keys.certificate, "  ") + config_line("key", keys.key, "  ") +
                  config_line("revoked", keys.revoked, "  ") + config_line("curve", keys.curve, "  "));
  std::string peers;
  for (const auto& [id, peer] : config.peers) peers += peer_text(yaml::scalar(id), peer, "  ");
  return text + config_section("peers", peers);
}

std::optional<NodeId> find_node(const Scenario& scenario, std::string_view id) {
  if (const auto train = scenario.trains.named(id)) return *train;
  const auto box = scenario.network.boxes.named(id);
  if (box && scenario[*box].has_controller()) return *box;
  return std::nullopt;
}

std::string suggest_node(const Scenario& scenario, std::string_view id) {
  std::vector<std::string_view> known;
  for (const NodeId node : scenario.nodes()) known.push_back(scenario.name_of(node));
  return suggestion(id, known);
}

bool is_loopback(std::string_view address) {
  const std::string host(address.substr(0, address.rfind(':')));
  in_addr number{};
  if (inet_pton(AF_INET, host.c_str(), &number) == 1) return ntohl(number.s_addr) >> 24 == 127;
  return host == "localhost" || host == "[::1]";
}

void require_keys_for(std::string_view address, bool has_keys) {
  if (has_keys || is_loopback(address)) return;
  throw InputError(fmt::format(
      "{} is not a loopback address, and there are no keys to protect it; use 127.0.0.1, or make keys with "
      "`railmesh deploy`",
      address));
}

}  // namespace railmesh::runtime
