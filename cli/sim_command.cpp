#include "cli/load_scenario.hpp"
#include "cli/play.hpp"
#include "formats/scenario_file.hpp"
#include "simulator/memory/memory_controllers.hpp"

namespace railmesh::cli {

void add_sim(CLI::App& app, Exit& status) {
  const auto options = std::make_shared<PlayOptions>();
  CLI::App& command = *app.add_subcommand("sim", "Run a scenario in virtual time, in one process");
  add_play_options(command, *options);
  command.add_option("--speed", options->speed, "Run no faster than this many times real time")
      ->check(CLI::Range(1e-3, 1e9));
  command.footer("Example:\n  railmesh sim examples/isle-of-man.yaml --seed 7 --trace day.jsonl");
  command.callback([options, &status] {
    const Scenario scenario = load_scenario(options->file);
    const Plan plan = make_plan(scenario);
    prepare_play(*options, scenario, plan);
    status = play(*options, scenario, plan, *simulator::make_memory_controllers());
  });
}

}  // namespace railmesh::cli
