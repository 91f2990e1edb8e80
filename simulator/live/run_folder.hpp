#pragma once

// The state folder of a run: each daemon's configuration, journal and log, and what `railmesh ctl` and
// other tools need to find them.

#include <deque>

#include "runtime/config.hpp"
#include "runtime/journal/file_lock.hpp"
#include "simulator/live/daemons.hpp"
#include "simulator/live/process.hpp"

namespace railmesh::live {

// What it takes to start one daemon.
struct Installation {
  std::filesystem::path program;
  std::filesystem::path folder;
  runtime::Config config;

  [[nodiscard]] std::filesystem::path config_file() const { return folder / "config.yaml"; }
  [[nodiscard]] std::filesystem::path log_file() const { return folder / "log"; }
  [[nodiscard]] std::string last_words() const;
};

class RunFolder {
 public:
  // Clears what an earlier run left there. Throws InputError.
  RunFolder(const Scenario& scenario, const Plan& plan, const Options& options);

  // Writes a node's configuration and sets up its journal.
  Installation install(NodeId node, const std::optional<ModbusSettings>& rig);
  [[nodiscard]] const Installation& monitor() const { return monitor_; }

  // The world's own: where it listens for field links, every node's address, and an operator's keys.
  [[nodiscard]] const runtime::Config& world() const { return world_; }

  // None on a deployed line, whose trains call the boxes themselves.
  [[nodiscard]] const std::optional<runtime::Config>& relay() const { return relay_; }

  // Rewrites nodes.json.
  void list(const std::map<NodeId, pid_t>& running) const;

 private:
  // Removes the folder at the end, if it is a temporary one.
  struct Folder {
    explicit Folder(const std::filesystem::path& chosen);
    ~Folder();
    std::filesystem::path path;
    bool temporary;
  };

  std::string new_address() { return ports_.emplace_back().address(); }
  void lay_out_on_loopback();
  void lay_out_as_deployed();
  [[nodiscard]] runtime::Config config_for(NodeId node) const;

  [[nodiscard]] std::filesystem::path folder_of(NodeId node) const;

  const Scenario& scenario_;
  const Plan& plan_;
  const Options& options_;
  Folder folder_;
  runtime::FileLock lock_;
  std::deque<Port> ports_;
  runtime::Config world_;
  std::optional<runtime::Config> relay_;
  Installation monitor_;
};

// These act on the journal of a daemon that is not running.
void delete_journal(const std::filesystem::path& journal);
void damage_journal(const std::filesystem::path& journal, std::uint64_t seed);

}  // namespace railmesh::live
