#include <fmt/core.h>
#include <unistd.h>

#include "cli/interrupt.hpp"
#include "cli/load_scenario.hpp"
#include "cli/output.hpp"
#include "cli/play.hpp"
#include "formats/scenario_file.hpp"
#include "formats/text.hpp"
#include "runtime/config.hpp"
#include "simulator/live/daemons.hpp"

namespace railmesh::cli {
namespace {

struct RunOptions {
  PlayOptions play;
  std::filesystem::path state_dir;
  std::filesystem::path world;
  std::vector<std::string> external;
  std::vector<std::string> firmware;
  std::vector<std::string> programs;
};

NodeId node_named(const Scenario& scenario, std::string_view option, std::string_view id) {
  if (const auto node = runtime::find_node(scenario, id)) return *node;
  throw InputError(fmt::format("{}: no box or train with a daemon is named {}; {}", option, in_quotes(id),
                               runtime::suggest_node(scenario, id)));
}

// An id may itself hold a comma, so a value that is an id is not split.
std::vector<NodeId> nodes_named(const Scenario& scenario, std::string_view option,
                                const std::vector<std::string>& lists) {
  std::vector<NodeId> nodes;
  for (std::string_view list : lists) {
    for (std::size_t comma = 0;
         !runtime::find_node(scenario, list) && (comma = list.find(',')) < list.size();) {
      nodes.push_back(node_named(scenario, option, list.substr(0, comma)));
      list.remove_prefix(comma + 1);
    }
    nodes.push_back(node_named(scenario, option, list));
  }
  return nodes;
}

live::Options daemon_options(const Scenario& scenario, const RunOptions& run) {
  live::Options options{
      .state_dir = run.state_dir,
      .external = nodes_named(scenario, "--external", run.external),
      .firmware = nodes_named(scenario, "--firmware", run.firmware),
      .world = run.world,
      .speed = *run.play.speed,
      .notify = [](const std::string& text) { fmt::print(stderr, "{}\n", printable(text)); },
      .interrupted = [] { return interrupted.load(); }};
  for (const NodeId node : options.firmware) {
    if (contains(options.external, node))
      throw InputError(
          fmt::format("{} is in both --external and --firmware; choose one", scenario.name_of(node)));
  }
  for (const std::string& choice : run.programs) {
    const std::size_t equals = choice.rfind('=');
    if (equals == std::string::npos || access(choice.substr(equals + 1).c_str(), X_OK) != 0)
      throw InputError(
          fmt::format("--program: {} is not ID=PATH of a program that can be run", in_quotes(choice)));
    options.program_of[node_named(scenario, "--program", choice.substr(0, equals))] =
        choice.substr(equals + 1);
  }
  return options;
}

Json spread_json(const live::Spread& spread) {
  const auto milliseconds = [&](double share) { return std::round(spread.quantile(share) * 1e4) / 10; };
  return {{"median", milliseconds(0.5)}, {"p99", milliseconds(0.99)}, {"max", milliseconds(1)}};
}

Json timing_json(const live::Timing& timing) {
  return {{"frames", timing.round_trip.count() + timing.missed},
          {"unanswered", timing.missed},
          {"jitter_ms", spread_json(timing.jitter)},
          {"round_trip_ms", spread_json(timing.round_trip)}};
}

void print_timing(const live::Timing& timing) {
  fmt::print("External nodes: {} frames, {} unanswered.\n", timing.round_trip.count() + timing.missed,
             timing.missed);
  for (const auto& [name, spread] :
       {std::pair("jitter", &timing.jitter), std::pair("round trip", &timing.round_trip)}) {
    fmt::print("  {:10}  median {:.1f} ms, 99% within {:.1f} ms, worst {:.1f} ms\n", name,
               spread->quantile(0.5) * 1e3, spread->quantile(0.99) * 1e3, spread->quantile(1) * 1e3);
  }
}

Exit run_line(RunOptions& options) {
  const Scenario scenario = load_scenario(options.play.file);
  const Plan plan = make_plan(scenario);
  if (!options.play.speed) options.play.speed = 1;
  prepare_play(options.play, scenario, plan);
  const auto controllers = live::start_daemons(scenario, plan, daemon_options(scenario, options));
  if (options.external.empty()) return play(options.play, scenario, plan, *controllers);
  options.play.amend_json = [&](Json& summary) { summary["timing"] = timing_json(controllers->timing()); };
  const Exit status = play(options.play, scenario, plan, *controllers);
  if (!options.play.json) print_timing(controllers->timing());
  return status;
}

}  // namespace

void add_run(CLI::App& app, Exit& status) {
  const auto options = std::make_shared<RunOptions>();
  CLI::App& run = *app.add_subcommand("run", "Run a scenario on real daemons, one for each box and train");
  run.footer("Example:\n  railmesh run examples/isle-of-man.yaml --speed 100 --state-dir state");
  add_play_options(run, options->play);
  run.add_option("--speed", options->play.speed, "Times real time, at most; by default 1")
      ->check(CLI::Range(0.01, 1e6));
  run.add_option("--state-dir", options->state_dir, "Keep configurations, journals, logs and nodes.json here")
      ->type_name("DIR");
  run.add_option("--external", options->external, "Leave these nodes to real boards, and report the timing")
      ->type_name("ID,...")
      ->allow_extra_args(false);
  run.add_option("--world", options->world, "Use the addresses and keys that `railmesh deploy` wrote here")
      ->type_name("FILE");
  run.add_option("--firmware", options->firmware,
                 "Put the firmware, in an emulator, between these nodes and the world")
      ->type_name("ID,...")
      ->allow_extra_args(false);
  run.add_option("--program", options->programs, "Start a node from another program")
      ->type_name("ID=PATH")
      ->allow_extra_args(false);
  run.callback([options, &status] { status = run_line(*options); });
}

}  // namespace railmesh::cli
