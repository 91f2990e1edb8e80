#include "deploy/deploy.hpp"

#include <fmt/format.h>

#include "deploy/authority.hpp"
#include "deploy/instructions.hpp"
#include "deploy/private_files.hpp"
#include "deploy/site.hpp"
#include "formats/files.hpp"
#include "formats/scenario_file.hpp"
#include "formats/text.hpp"
#include "runtime/curve_keys.hpp"

namespace railmesh::deploy {
namespace {

using Path = std::filesystem::path;
using runtime::Config;
using runtime::Peer;

const runtime::Keys kAllKeys{"authority.pem", "certificate.pem", "key.pem", "revoked.pem", "curve.key"};

// The public key that goes with the secret one in `file`, which is made if need be.
std::string curve_key(const Path& file) {
  if (!std::filesystem::exists(file)) write_private(file, runtime::new_curve_keys().secret);
  return runtime::read_curve_key(file).open;
}

// A board has no use for the faults and commands of a simulated day.
std::string track_data(Scenario scenario) {
  scenario.faults.clear();
  scenario.commands.clear();
  return scenario_text(scenario);
}

class Folders {
 public:
  Folders(const Scenario& scenario, const Site& site, Authority& authority, Path root)
      : scenario_(scenario),
        site_(site),
        authority_(authority),
        root_(std::move(root)),
        line_(track_data(scenario)) {
    if (!site.monitor.empty()) monitor_ = Peer{site.monitor, curve_key(root_ / "monitor/curve.key")};
  }

  std::vector<Holder> write_all(const Plan& plan) {
    if (!site_.simulator.empty()) {
      const Path folder = issue({runtime::Role::dispatcher, kSimulatorName}, "simulator", site_.simulator);
      simulator_ = Peer{site_.simulator, curve_key(folder / kAllKeys.curve)};
    }
    for (const auto& [node, board] : site_.boards) write_node(node, board, plan);
    for (const std::string& name : site_.operators) write_operator(name);
    if (monitor_) write_monitor();
    if (simulator_) write_simulator();
    return holders_;
  }

 private:
  Path issue(const runtime::Identity& holder, const Path& relative, const std::string& address) {
    Path folder = root_ / relative;
    const Credentials credentials = authority_.credentials(holder, folder / kAllKeys.key);
    // Whoever stole the one key has the other too.
    if (credentials.fresh) std::filesystem::remove(folder / kAllKeys.curve);
    write_private(folder / kAllKeys.key, credentials.key);
    write_private(folder / kAllKeys.certificate, credentials.certificate);
    write_private(folder / kAllKeys.authority, authority_.certificate());
    write_private(folder / kAllKeys.revoked, authority_.revocation_list());
    holders_.push_back({holder.id, std::string(name_of(holder.role)), address, folder, credentials.fresh});
    return folder;
  }

  void write_config(const Path& file, Config config) const {
    config.scenario = "line.yaml";
    write_private(file.parent_path() / config.scenario, line_);
    write_private(
        file, "# Written by `railmesh deploy`. Change the site file, not this one.\n" + config_text(config));
  }

  void write_node(NodeId node, const Board& board, const Plan& plan) {
    const std::string& id = scenario_.name_of(node);
    const Path relative = Path("nodes") / folder_name(id);
    const Path folder = issue(runtime::identity_of(scenario_, node), relative, board.address);
    nodes_[id] = {board.address, curve_key(folder / kAllKeys.curve), ".." / relative / "node.yaml"};
    Config config{.id = id,
                  .journal = "state/journal.db",
                  .listen = listen_address(board.address),
                  .metrics = board.metrics,
                  .monitor = monitor_,
                  .zeromq = simulator_,
                  .modbus = board.modbus,
                  .gpsd = board.gpsd,
                  .gpsd_reach = board.gpsd_reach,
                  .keys = kAllKeys};
    if (const auto* train = std::get_if<TrainId>(&node)) {
      for (const BoxId box : plan[*train].boxes())
        config.peers[scenario_[box].name] = {site_.boards.at(box).address};
    }
    write_config(folder / "node.yaml", config);
    write_private(folder / "install", install_script(scenario_, node));
    write_private(folder / "README", node_readme(scenario_, node));
    std::filesystem::create_directory(folder / "state");
  }

  void write_operator(const std::string& name) {
    const Path folder = issue({runtime::Role::dispatcher, name}, Path("operators") / folder_name(name), "");
    Config config{.keys = kAllKeys};
    config.keys.curve.clear();
    for (const auto& [id, node] : nodes_) config.peers[id] = {node.address};
    write_config(folder / "ctl.yaml", config);
  }

  void write_monitor() const {
    Config config{.listen = listen_address(site_.monitor),
                  .metrics = site_.monitor_metrics,
                  .web = site_.monitor_web,
                  .keys = {.curve = kAllKeys.curve}};
    for (const auto& [id, node] : nodes_) config.peers[id] = {.curve = node.curve};
    write_config(root_ / "monitor/monitor.yaml", config);
  }

  void write_simulator() const {
    write_config(root_ / "simulator/world.yaml",
                 {.listen = listen_address(site_.simulator), .peers = nodes_, .keys = kAllKeys});
  }

  const Scenario& scenario_;
  const Site& site_;
  Authority& authority_;
  Path root_;
  std::string line_;
  std::optional<Peer> monitor_;
  std::optional<Peer> simulator_;
  std::map<std::string, Peer> nodes_;
  std::vector<Holder> holders_;
};

void check_folder(const Options& options) {
  using std::filesystem::exists;
  const Path& root = options.folder;
  if (exists(root) && !std::filesystem::is_directory(root)) {
    throw InputError({root}, "is a file; name a new folder, or an earlier deployment");
  }
  if (exists(root / "authority")) return;
  if (exists(root / "nodes")) {
    throw InputError(
        {root}, R"(has no "authority" folder; put it back, since a new one would make every key useless)");
  }
  if (exists(root) && !std::filesystem::is_empty(root) && !exists(root / "site.yaml")) {
    throw InputError({root}, "holds other files; name a new folder, or an earlier deployment");
  }
  if (!options.revoke.empty()) throw InputError({root}, "holds no deployment, so there is nothing to revoke");
}

}  // namespace

Deployment write_deployment(const Scenario& scenario, const Plan& plan, const Options& options) {
  check_folder(options);
  const Path own_site = options.folder / "site.yaml";
  const Path site_file = options.site.value_or(own_site);
  const bool first_site = !options.site && !std::filesystem::exists(own_site);
  const std::string site_text = first_site ? first_site_text(scenario, options.bench) : read_text(site_file);
  const Site site = parse_site(site_text, site_file, scenario);
  if (options.bench && site.simulator.empty()) {
    throw InputError({site_file}, "describes real equipment; give --bench a folder of its own");
  }

  Authority authority(options.folder / "authority");
  for (const std::string& id : options.revoke) {
    if (authority.has_issued_to(id)) continue;
    throw InputError(
        {options.folder},
        fmt::format("{} has no certificate to revoke; name a node or an operator", in_quotes(id)));
  }
  for (const std::string& id : options.revoke) authority.revoke(id);

  if (first_site || options.site) write_file(own_site, site_text);
  write_file(options.folder / "beacons.csv", beacon_list(scenario, plan.beacons));
  Deployment deployment{Folders(scenario, site, authority, options.folder).write_all(plan)};

  auto& notes = deployment.notes;
  if (first_site && !options.bench) {
    notes.push_back(fmt::format("Put each board's address and serial port in {}, and run this again.",
                                own_site.string()));
  }
  const auto lacks_clearance = [](const Box& box) {
    return box.shape() == Shape::fork && box.clearance == 0;
  };
  if (const auto first = std::ranges::find_if(scenario.network.boxes, lacks_clearance);
      first != scenario.network.boxes.end()) {
    notes.push_back(fmt::format(
        R"(Point {} has no clearance, so a train may stand where another would strike it. Give every point "clearance", the metres to its fouling point; `railmesh check` lists those without.)",
        in_quotes(first->name)));
  }
  if (!options.revoke.empty()) {
    notes.emplace_back(
        "A node refuses the revoked certificates once it has the new list: install every folder again.");
  }
  for (const runtime::Identity& holder : authority.unclaimed()) {
    notes.push_back(fmt::format("An earlier certificate of {} {} is still valid; --revoke ends it.",
                                name_of(holder.role), in_quotes(holder.id)));
  }
  return deployment;
}

}  // namespace railmesh::deploy
