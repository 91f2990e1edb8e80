#include "simulator/live/run_folder.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "formats/files.hpp"
#include "formats/scenario_file.hpp"
#include "formats/text.hpp"
#include "runtime/journal/journal.hpp"
#include "runtime/security/fingerprint.hpp"
#include "simulator/world/random.hpp"
#include "switchbox/daemon/logic.hpp"
#include "tcc/daemon/logic.hpp"

namespace railmesh::live {
namespace {

namespace fs = std::filesystem;

// Limits count real seconds, and simulated ones may be a thousand times shorter.
constexpr double kSimulatedMaxRate = 1e6;

constexpr const char* kLockFile = "run.lock";
constexpr std::array kOwnedByRun{"nodes", "monitor", "nodes.json", "ctl.yaml", "track-data.yaml"};

// The lock file also marks the folder as a run's, whose files the next run may replace.
fs::path claim(const fs::path& folder) {
  for (const char* name : kOwnedByRun) {
    if (fs::exists(folder / name) && !fs::exists(folder / kLockFile))
      throw InputError({folder / name},
                       "no run made this, and a run would replace it; choose another --state-dir");
  }
  return folder / kLockFile;
}

std::unique_ptr<runtime::Logic> logic_of(const Scenario& scenario, const Plan& plan, NodeId node) {
  if (const auto* box = std::get_if<BoxId>(&node)) return switchbox::make_logic(scenario, plan, *box);
  return tcc::make_logic(scenario, plan, std::get<TrainId>(node));
}

fs::path program(std::string_view name) {
  fs::path file = fs::read_symlink("/proc/self/exe").parent_path() / name;
  if (access(file.c_str(), X_OK) != 0)
    throw InputError({file}, "this program is missing; build or install it beside railmesh");
  return file;
}

void write_config(const Installation& installation) {
  fs::create_directories(installation.folder);
  write_file(installation.config_file(), runtime::config_text(installation.config));
}

}  // namespace

std::string Installation::last_words() const {
  std::ifstream log(log_file());
  std::string last;
  for (std::string line; std::getline(log, line);) last = line;
  return last;
}

RunFolder::Folder::Folder(const fs::path& chosen) : temporary(chosen.empty()) {
  std::string name = fs::absolute(temporary ? fs::temp_directory_path() / "railmesh-run-XXXXXX" : chosen);
  if (temporary && mkdtemp(name.data()) == nullptr)
    throw InputError({name}, "cannot make this folder; give a --state-dir that can be written");
  path = name;
}

RunFolder::Folder::~Folder() {
  std::error_code ignored;
  if (temporary) fs::remove_all(path, ignored);
}

RunFolder::RunFolder(const Scenario& scenario, const Plan& plan, const Options& options)
    : scenario_(scenario),
      plan_(plan),
      options_(options),
      folder_(options.state_dir),
      lock_(claim(folder_.path),
            fmt::format("{}: another run is using this folder; choose another --state-dir",
                        folder_.path.string())) {
  allow_many_files();
  options.world.empty() ? lay_out_on_loopback() : lay_out_as_deployed();
  world_.scenario = folder_.path / "track-data.yaml";
  monitor_ = {program("railmesh-monitor"),
              folder_.path / "monitor",
              {.scenario = world_.scenario, .listen = new_address(), .simulated = true}};

  const std::string track_data = scenario_text(scenario);
  for (const char* name : kOwnedByRun) fs::remove_all(folder_.path / name);
  write_file(world_.scenario, track_data);
  write_file(
      folder_.path / "ctl.yaml",
      runtime::config_text({.scenario = "track-data.yaml", .peers = world_.peers, .keys = world_.keys}));
  write_config(monitor_);
}

void RunFolder::lay_out_on_loopback() {
  world_.listen = new_address();
  for (const NodeId node : scenario_.nodes()) world_.peers[scenario_.name_of(node)] = {new_address()};
  relay_ = {.listen = new_address(), .peers = world_.peers, .max_rate = kSimulatedMaxRate};
}

void RunFolder::lay_out_as_deployed() {
  const Source file{options_.world};
  world_ = runtime::read_config(fs::absolute(options_.world));
  if (runtime::track_fingerprint(read_scenario(world_.scenario)) != runtime::track_fingerprint(scenario_))
    throw InputError(file, "it was made for other track data; run `railmesh deploy` again");
  if (world_.listen.empty()) throw InputError(file, "\"listen\" is missing; add it");
  for (const NodeId node : scenario_.nodes()) {
    const runtime::Peer& peer = world_.peers[scenario_.name_of(node)];
    if (!peer.address.empty() && (!peer.config.empty() || contains(options_.external, node))) continue;
    throw InputError(file,
                     fmt::format("{} needs an address under \"peers\", and a config unless it is external",
                                 in_quotes(scenario_.name_of(node))));
  }
}

runtime::Config RunFolder::config_for(NodeId node) const {
  const std::string& id = scenario_.name_of(node);
  const runtime::Peer& self = world_.peers.at(id);
  if (!relay_) {
    runtime::Config deployed = runtime::read_config(self.config);
    if (!deployed.zeromq)
      throw InputError({self.config}, "it has no field link to the simulator; add field: {zeromq: ...}");
    return deployed;
  }
  runtime::Config config{.id = id, .listen = self.address, .zeromq = runtime::Peer{world_.listen}};
  if (const auto* train = std::get_if<TrainId>(&node)) {
    for (const BoxId box : plan_[*train].boxes()) config.peers[scenario_[box].name] = {relay_->listen};
  }
  return config;
}

Installation RunFolder::install(NodeId node, const std::optional<ModbusSettings>& rig) {
  const auto chosen = options_.program_of.find(node);
  Installation installed{chosen != options_.program_of.end()   ? chosen->second
                         : std::holds_alternative<BoxId>(node) ? program("railmesh-switchbox")
                                                               : program("railmesh-tcc"),
                         folder_of(node), config_for(node)};
  runtime::Config& config = installed.config;
  config.scenario = world_.scenario;
  config.journal = installed.folder / "journal.db";
  config.metrics.clear();
  config.monitor = {monitor_.config.listen};
  config.modbus = rig;
  config.max_rate = kSimulatedMaxRate;
  write_config(installed);
  runtime::Journal(config.journal, runtime::identity_of(scenario_, node),
                   runtime::track_fingerprint(scenario_))
      .set_up(logic_of(scenario_, plan_, node)->seed());
  return installed;
}

// Ids are any text, of any length.
fs::path RunFolder::folder_of(NodeId node) const {
  constexpr std::size_t kLongestName = 100;
  const std::string& id = scenario_.name_of(node);
  const std::string name = runtime::percent_encoded(id);
  return folder_.path / "nodes" / (name.size() <= kLongestName ? name : runtime::sha256_hex(id));
}

void RunFolder::list(const std::map<NodeId, pid_t>& running) const {
  using Json = nlohmann::ordered_json;
  Json nodes = Json::array();
  for (const NodeId node : scenario_.nodes()) {
    const std::string& id = scenario_.name_of(node);
    const bool elsewhere = !relay_ && contains(options_.external, node);
    const auto file = [&](const char* name) { return elsewhere ? Json() : Json(folder_of(node) / name); };
    nodes.push_back({{"id", id},
                     {"pid", running.contains(node) ? Json(running.at(node)) : Json()},
                     {"address", world_.peers.at(id).address},
                     {"journal", file("journal.db")},
                     {"config", file("config.yaml")},
                     {"log", file("log")}});
  }
  write_file(folder_.path / "nodes.json", nodes.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
}

void delete_journal(const fs::path& journal) {
  for (const char* ending : {"", "-wal", "-shm", ".lock"}) fs::remove(journal.string() + ending);
}

// Noise over the file's header, so that the node cannot but notice. Subtler harm is for the journal's tests.
void damage_journal(const fs::path& journal, std::uint64_t seed) {
  simulator::Random random(seed);
  for (const char* ending : {"", "-wal"}) {
    std::fstream file(journal.string() + ending, std::ios::in | std::ios::out | std::ios::binary);
    for (int i = 0; i < 512; ++i) file.put(static_cast<char>(random.next()));
  }
}

}  // namespace railmesh::live
