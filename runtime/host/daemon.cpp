#include "runtime/host/daemon.hpp"

#include <fmt/core.h>
#include <systemd/sd-daemon.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "formats/scenario_file.hpp"
#include "formats/text.hpp"
#include "runtime/host/host.hpp"
#include "runtime/log.hpp"
#include "runtime/out_of_memory.hpp"
#include "runtime/security/fingerprint.hpp"

namespace railmesh::runtime {

int daemon_main(int argc, char** argv, const Program& program) {
  constexpr int kBadInput = 2;
  explain_lack_of_memory(1);
  Invocation invocation;
  bool verbose = false;
  CLI::App app(program.summary, program.name);
  app.set_version_flag("--version", program.name + " " RAILMESH_VERSION);
  app.add_option("CONFIG", invocation.file, "The configuration file")->required();
  app.add_flag("-v,--verbose", verbose, "Log in more detail");
  if (program.has_journal)
    app.add_flag("--set-up", invocation.set_up, "Write the first journal of a new line, and exit");
  app.footer(fmt::format("Example:\n  {} /etc/railmesh/{}.yaml", program.name,
                         program.name.substr(program.name.find('-') + 1)));
  try {
    app.parse(argc, argv);
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);  // a file that cannot grow is a failed write, like any other
    start_logging(verbose);
    Loop loop;
    loop.catch_signals();
    invocation.config = read_config(invocation.file);
    invocation.scenario = read_scenario(invocation.config.scenario);
    program.run(invocation, loop);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadInput;
  } catch (const std::runtime_error& error) {
    std::fputs(fmt::format("{}\n", error.what()).c_str(), stderr);
    return kBadInput;
  }
  return 0;
}

void serve(const Invocation& invocation, Loop& loop, const std::function<bool()>& reachable) {
  Loop::Ticket watchdog;
  if (std::uint64_t microseconds = 0; sd_watchdog_enabled(0, &microseconds) > 0) {
    watchdog = loop.every(static_cast<double>(microseconds) / 4e6, [&] {
      if (!reachable || reachable()) sd_notify(0, "WATCHDOG=1");
    });
  }
  log(Level::info, "ready",
      {{"id", invocation.config.id},
       {"listen", invocation.config.listen},
       {"track", track_fingerprint(invocation.scenario)},
       {"release", RAILMESH_VERSION}});
  sd_notify(0, "READY=1");
  loop.run();
  sd_notify(0, "STOPPING=1");
  log(Level::info, "stopping");
}

void require_key(const Invocation& invocation, std::string_view key, bool present) {
  if (!present) throw InputError({invocation.file}, fmt::format("\"{}\" is missing; add it", key));
}

void run_node(const Invocation& invocation, Loop& loop, NodeId node, Logic& logic) {
  const auto& [file, config, scenario, set_up] = invocation;
  require_key(invocation, "journal", !config.journal.empty());
  if (set_up) {
    Journal(config.journal, identity_of(scenario, node), track_fingerprint(scenario)).set_up(logic.seed());
    return log(Level::info, "set_up", {{"journal", config.journal.native()}});
  }
  require_key(invocation, "listen", !config.listen.empty());
  Host host(loop, config, scenario, node, logic);
  serve(invocation, loop, [&] { return host.reachable(); });
}

template <typename Id>
Id configured_node(const Invocation& invocation) {
  const Scenario& scenario = invocation.scenario;
  require_key(invocation, "id", !invocation.config.id.empty());
  std::vector<std::string_view> candidates;
  for (const NodeId node : scenario.nodes()) {
    if (!std::holds_alternative<Id>(node)) continue;
    if (scenario.name_of(node) == invocation.config.id) return std::get<Id>(node);
    candidates.push_back(scenario.name_of(node));
  }
  throw InputError(
      {invocation.file},
      fmt::format("the scenario has no {} {}; {}", std::is_same_v<Id, BoxId> ? "switch box" : "train",
                  in_quotes(invocation.config.id), suggestion(invocation.config.id, candidates)));
}

template BoxId configured_node(const Invocation&);
template TrainId configured_node(const Invocation&);

}  // namespace railmesh::runtime
