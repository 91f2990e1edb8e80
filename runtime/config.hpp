#pragma once

// The configuration file. One format serves the daemons, `railmesh ctl` and the simulator's side of a test
// rig; each reads the keys that concern it. docs/daemons.md describes it.

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "domain/scenario.hpp"
#include "runtime/equipment_settings.hpp"

namespace railmesh::yaml {
class Node;
}

namespace railmesh::runtime {

inline constexpr int kConfigFormat = 1;
inline constexpr double kUsualMaxRate = 100;

// Something to connect to, or to expect a connection from.
struct Peer {
  std::string address;           // host:port
  std::string curve;             // its public CURVE key, in Z85
  std::filesystem::path config;  // its own file, from which `railmesh run` starts it
  bool operator==(const Peer&) const = default;
};

struct Keys {
  std::filesystem::path authority;  // these four are PEM files
  std::filesystem::path certificate;
  std::filesystem::path key;
  std::filesystem::path revoked;  // the authority's revocation list, read again whenever it changes
  std::filesystem::path curve;    // the secret CURVE key, in Z85

  [[nodiscard]] bool has_tls() const { return !certificate.empty(); }
  bool operator==(const Keys&) const = default;
};

struct Config {
  std::string id;
  std::filesystem::path scenario;
  std::filesystem::path journal;

  // host:port. A box or a train serves gRPC here, the monitor takes telemetry, the simulator field links.
  std::string listen;
  std::string metrics;
  std::string web;  // the monitor's control room

  std::map<std::string, Peer> peers;  // by id
  std::optional<Peer> monitor;

  // The field. With both, the simulator gives the clock and Modbus the readings.
  std::optional<Peer> zeromq;
  std::optional<ModbusSettings> modbus;
  std::string gpsd;
  std::optional<Metres> gpsd_reach;  // from the antenna to the leading end; by default the train's length

  // The Unix time at which the timetable's clock shows 0. Without it, that is every local midnight.
  std::optional<Seconds> timetable_zero;

  double max_rate = kUsualMaxRate;  // messages a second from any one peer
  bool simulated = false;           // the monitor takes its clock and the line's truth from `railmesh run`

  Keys keys;
  bool operator==(const Config&) const = default;
};

// Relative paths start from the file's folder. Throws InputError.
Config read_config(const std::filesystem::path& file);

// Parts of it, for other files that have them too.
std::string read_address(const yaml::Node& node);
ModbusSettings read_modbus(const yaml::Node& node);

// Paths are written as they are.
std::string config_text(const Config& config);

std::optional<NodeId> find_node(const Scenario& scenario, std::string_view id);
// The remedy for an id that it does not find.
std::string suggest_node(const Scenario& scenario, std::string_view id);

// Whether only this machine can reach host:port.
bool is_loopback(std::string_view address);

// Throws InputError for an address beyond this machine, unless there are keys to protect it.
void require_keys_for(std::string_view address, bool has_keys);

}  // namespace railmesh::runtime
