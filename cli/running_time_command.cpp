#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "formats/railtoolkit.hpp"
#include "simulator/running_time.hpp"

namespace railmesh::cli {

void add_running_time(CLI::App& app, Exit& /*status*/) {
  struct Options {
    std::filesystem::path train;
    std::filesystem::path path;
    bool json = false;
  };
  const auto options = std::make_shared<Options>();
  CLI::App& command = *app.add_subcommand("running-time", "Time a train over a path, from rest to rest");
  command.add_option("TRAIN", options->train, "A railtoolkit rolling-stock file")->required();
  command.add_option("PATH", options->path, "A railtoolkit running-path file")->required();
  command.add_flag("--json", options->json, "Print one JSON object");
  command.footer("Example:\n  railmesh running-time railcar.yaml valley.yaml");
  command.callback([options] {
    const Seconds time =
        simulator::running_time(read_rolling_stock(options->train), read_running_path(options->path));
    if (options->json) return print_json({{"seconds", time}});
    fmt::print("{:.1f} s ({})\n", time, clock_time(time));
  });
}

}  // namespace railmesh::cli
