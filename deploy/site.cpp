#include "deploy/site.hpp"

#include <fmt/format.h>

#include <set>

#include "formats/text.hpp"
#include "formats/yaml.hpp"
#include "runtime/security/identity.hpp"

namespace railmesh::deploy {
namespace {

constexpr std::size_t kFirstPort = 7400;
constexpr std::size_t kFirstMetricsPort = 17400;
constexpr std::size_t kLongestName = 40;

bool is_letter_or_digit(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
}

// Its letters and digits, with a hyphen for each run of anything else.
std::string slug(std::string_view id) {
  std::string text;
  bool gap = false;
  for (const char c : id.substr(0, kLongestName)) {
    if (is_letter_or_digit(c)) text += gap && !text.empty() ? std::string{'-', c} : std::string{c};
    gap = !is_letter_or_digit(c);
  }
  return text.empty() ? "node" : text;
}

std::string site_entry(const std::string& id, std::size_t number, bool bench) {
  const std::string host = bench ? "127.0.0.1" : lower_case(slug(id)) + ".railmesh.internal";
  return fmt::format(R"({}: {{address: "{}:{}", metrics: "127.0.0.1:{}"{}}})", yaml::scalar(id), host,
                     kFirstPort + number, kFirstMetricsPort + number,
                     bench ? "" : ", modbus: {device: /dev/ttyAMA0}");
}

Board read_board(const yaml::Node& entry, NodeId node, const Site& site) {
  if (std::holds_alternative<BoxId>(node)) {
    entry.allow_keys({"address", "metrics", "modbus"});
  } else {
    entry.allow_keys({"address", "metrics", "modbus", "gpsd", "gpsd_reach"});
  }
  Board board{runtime::read_address(entry.at("address"))};
  if (const auto value = entry.find("metrics")) board.metrics = runtime::read_address(*value);
  if (const auto value = entry.find("modbus")) board.modbus = runtime::read_modbus(*value);
  if (const auto value = entry.find("gpsd")) board.gpsd = runtime::read_address(*value);
  if (const auto value = entry.find("gpsd_reach")) board.gpsd_reach = value->number(0);
  if (!board.modbus && site.simulator.empty()) {
    entry.refuse(R"(this node has no field; add "modbus: {device: /dev/ttyAMA0}", or name a "simulator")");
  }
  // On a rig, the rest of the line is imaginary, and so would be the protection of any real track.
  if (board.modbus && !site.simulator.empty()) {
    entry.refuse(R"(real equipment cannot join a simulated line; remove "modbus" here, or "simulator")");
  }
  return board;
}

void read_boards(const yaml::Node& root, const Scenario& scenario, Site& site) {
  std::set<std::string> taken{site.monitor, site.simulator};
  const std::vector<NodeId> nodes = scenario.nodes();
  for (const auto& [id, entry] : root.map("nodes")) {
    const auto node = runtime::find_node(scenario, id.text());
    if (!node) {
      id.refuse(fmt::format("the scenario has no node {}; {}", in_quotes(id.text()),
                            runtime::suggest_node(scenario, id.text())));
    }
    const Board& board = site.boards[*node] = read_board(entry, *node, site);
    if (!taken.insert(board.address).second) {
      entry.refuse(fmt::format("{} is used twice; give each node its own host or port", board.address));
    }
  }
  for (const NodeId node : nodes) {
    if (site.boards.contains(node)) continue;
    const std::string& id = scenario.name_of(node);
    root.find("nodes").value_or(root).refuse(
        fmt::format(R"(node {} is missing; under "nodes" add a line such as {})", in_quotes(id),
                    site_entry(id, nodes.size(), !site.simulator.empty())));
  }
}

}  // namespace

std::string first_site_text(const Scenario& scenario, bool bench) {
  std::string text = fmt::format(
      "# Where each node is, and how it is wired. Edit this, then run `railmesh deploy` again.\n"
      "railmesh: {}\n"
      "operators: [dispatcher]  # each gets a folder for `railmesh ctl`\n"
      "# monitor: {{address: \"office.railmesh.internal:7300\", metrics: \"127.0.0.1:17300\", web: "
      "\"127.0.0.1:8080\"}}\n"
      "{}simulator: \"127.0.0.1:7200\"  # a trial: the simulated world in place of every \"modbus\"\n"
      "nodes:  # a train may add gpsd: \"localhost:2947\"\n",
      kSiteFormat, bench ? "" : "# ");
  std::size_t number = 0;
  for (const NodeId node : scenario.nodes()) {
    text += "  " + site_entry(scenario.name_of(node), number++, bench) + "\n";
  }
  return text;
}

Site parse_site(const std::string& text, const std::filesystem::path& file, const Scenario& scenario) {
  const yaml::Document document(text, file);
  const yaml::Node root = document.root();
  if (const yaml::Node format = root.at("railmesh"); format.whole() != kSiteFormat) {
    format.refuse(fmt::format("this release reads site format {}; use a newer one", kSiteFormat));
  }
  root.allow_keys({"railmesh", "operators", "monitor", "simulator", "nodes"});
  Site site;
  for (const yaml::Node& name : root.list("operators")) {
    if (name.text() == kSimulatorName || contains(site.operators, name.string())) {
      name.refuse(fmt::format("the name {} is taken; choose another", in_quotes(name.text())));
    }
    site.operators.push_back(name.string());
  }
  if (const auto monitor = root.find("monitor")) {
    monitor->allow_keys({"address", "metrics", "web"});
    site.monitor = runtime::read_address(monitor->at("address"));
    if (const auto value = monitor->find("metrics")) site.monitor_metrics = runtime::read_address(*value);
    if (const auto value = monitor->find("web")) site.monitor_web = runtime::read_address(*value);
  }
  if (const auto value = root.find("simulator")) site.simulator = runtime::read_address(*value);
  read_boards(root, scenario, site);
  document.refuse_doubts();  // a default in place of a wheel's real pulses would misplace its train
  return site;
}

std::string folder_name(std::string_view id) {
  const auto fit = [](char c) { return is_letter_or_digit(c) || c == '-' || c == '_' || c == '.'; };
  if (!id.empty() && id.size() <= kLongestName && is_letter_or_digit(id.front()) &&
      std::ranges::all_of(id, fit)) {
    return std::string(id);
  }
  // No id that is fit begins so.
  return fmt::format("_{}-{}", slug(id), runtime::sha256_hex(id).substr(0, 12));
}

// A mobile modem's address may not exist yet when the daemon starts.
std::string listen_address(const std::string& address) {
  if (runtime::is_loopback(address)) return address;
  return (address.starts_with('[') ? "[::]" : "0.0.0.0") + address.substr(address.rfind(':'));
}

}  // namespace railmesh::deploy
