#pragma once

// The site file: what a scenario does not say, namely where each node is on the network and how it is
// wired. docs/deployment.md describes it.

#include <map>

#include "runtime/config.hpp"

namespace railmesh::deploy {

inline constexpr int kSiteFormat = 1;

struct Board {
  std::string address;  // by which others reach it
  std::string metrics;
  std::optional<ModbusSettings> modbus;  // none: its field is the simulator's
  std::string gpsd;
  std::optional<Metres> gpsd_reach;
};

struct Site {
  std::map<NodeId, Board> boards;  // one for every node
  std::vector<std::string> operators;
  std::string monitor;
  std::string monitor_metrics;
  std::string monitor_web;
  std::string simulator;
};

// The simulator's certificate is an operator's of this name.
inline constexpr const char* kSimulatorName = "simulator";

// A site file to start from. On the bench, everything is on this machine and the field is simulated.
std::string first_site_text(const Scenario& scenario, bool bench);

// As if `text` were the content of `file`. Throws InputError.
Site parse_site(const std::string& text, const std::filesystem::path& file, const Scenario& scenario);

// A name for a folder and a systemd instance: the id itself if that is fit. It depends on no other id.
std::string folder_name(std::string_view id);

// Where to listen so as to be reached at `address`.
std::string listen_address(const std::string& address);

}  // namespace railmesh::deploy
