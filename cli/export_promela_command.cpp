#include "cli/commands.hpp"
#include "cli/load_scenario.hpp"
#include "cli/logic_commands.hpp"
#include "cli/output_files.hpp"
#include "formats/files.hpp"
#include "formats/scenario_file.hpp"
#include "verify/promela/promela.hpp"

namespace railmesh::cli {
namespace {

struct PromelaArguments {
  std::string file;
  std::string output;
};

void export_promela(const PromelaArguments& arguments) {
  if (logic::is_logic_file(arguments.file)) {
    export_logic_file(arguments.file, arguments.output);
    return;
  }
  const Scenario scenario = load_scenario(arguments.file);
  if (scenario.interlocking) {
    throw InputError(scenario.source,
                     "a signalled layout has no Promela model; search it with `railmesh verify`");
  }
  check_output(arguments.output, "the model", arguments.file);
  write_file(arguments.output, verify::promela_text(scenario, make_plan(scenario)));
}

}  // namespace

void add_export_promela(CLI::App& exporter, Exit& /*status*/) {
  const auto arguments = std::make_shared<PromelaArguments>();
  CLI::App& command = *exporter.add_subcommand("promela", "Write a model for the SPIN model checker");
  command.add_option("file", arguments->file, "The scenario, or a logic")->required();
  command.add_option("-o,--output", arguments->output, "The Promela file to write")->required();
  command.footer(
      "Example:\n  railmesh export promela line.yaml -o line.pml\n"
      "  spin -a line.pml && cc -O2 -DSAFETY -o pan pan.c && ./pan -m1000000");
  command.callback([arguments] { export_promela(*arguments); });
}

}  // namespace railmesh::cli
