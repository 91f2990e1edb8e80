#pragma once

// What makes a program a daemon: its command line, its signals, and its manners under systemd.

#include "runtime/config.hpp"
#include "runtime/host/logic.hpp"

namespace railmesh::runtime {

struct Invocation {
  std::filesystem::path file;
  Config config;
  Scenario scenario;
  bool set_up = false;
};

struct Program {
  std::string name;
  std::string summary;
  bool has_journal = true;

  // Builds the daemon on the loop, and calls serve(). It may throw InputError.
  std::function<void(const Invocation&, Loop&)> run;
};

// Returns the exit status: 0, 1 if memory ran out, or 2 for bad usage or configuration.
int daemon_main(int argc, char** argv, const Program& program);

// Tells systemd that the daemon is ready, and runs the loop until SIGTERM or SIGINT. systemd's watchdog is
// fed only while the daemon is `reachable`.
void serve(const Invocation& invocation, Loop& loop, const std::function<bool()>& reachable = {});

// Throws InputError unless the configuration has this key.
void require_key(const Invocation& invocation, std::string_view key, bool present);

// The rest of a box's or a train's daemon: sets up its journal if so asked, and otherwise hosts it.
void run_node(const Invocation& invocation, Loop& loop, NodeId node, Logic& logic);

// The box or train that the configuration names. Throws InputError if it is not of this kind.
template <typename Id>
Id configured_node(const Invocation& invocation);

}  // namespace railmesh::runtime
