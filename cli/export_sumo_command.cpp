#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/load_scenario.hpp"
#include "cli/output.hpp"
#include "formats/scenario_file.hpp"
#include "interchange/sumo/export.hpp"

namespace railmesh::cli {

void add_export_sumo(CLI::App& exporter, Exit& /*status*/) {
  struct Arguments {
    std::filesystem::path file;
    std::filesystem::path folder;
  };
  const auto arguments = std::make_shared<Arguments>();
  CLI::App& command = *exporter.add_subcommand("sumo", "The track and the trains, for the simulator SUMO");
  command.add_option("FILE", arguments->file, "The scenario")->required();
  command.add_option("-o,--output", arguments->folder, "The folder to write")->required()->type_name("DIR");
  command.footer(
      "Example:\n  railmesh export sumo examples/isle-of-man.yaml -o island && sumo -c island/run.sumocfg");
  command.callback([arguments] {
    const std::filesystem::path configuration =
        export_sumo(load_scenario(arguments->file), arguments->folder);
    fmt::print("Wrote {}. Next: sumo -c {}\n", printable(arguments->folder.string()),
               printable(configuration.string()));
  });
}

}  // namespace railmesh::cli
