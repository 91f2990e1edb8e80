#include <fmt/core.h>

#include <memory>

#include "cli/commands.hpp"
#include "cli/load_scenario.hpp"
#include "cli/output.hpp"
#include "deploy/deploy.hpp"
#include "formats/scenario_file.hpp"

namespace railmesh::cli {
namespace {

struct DeployArguments {
  std::string file;
  deploy::Options options;
  bool json = false;
};

void print_deployment_json(const deploy::Deployment& deployment, const std::vector<Finding>& findings) {
  Json folders = Json::array();
  for (const deploy::Holder& holder : deployment.holders) {
    folders.push_back({{"id", holder.id},
                       {"role", holder.role},
                       {"address", holder.address},
                       {"folder", holder.folder.string()},
                       {"new_keys", holder.new_keys}});
  }
  print_json({{"folders", folders}, {"notes", deployment.notes}, {"findings", to_json(findings)}});
}

void print_deployment(const deploy::Deployment& deployment) {
  std::size_t width = 0;
  for (const deploy::Holder& holder : deployment.holders)
    width = std::max(width, holder.folder.string().size());
  for (const deploy::Holder& holder : deployment.holders) {
    fmt::print("{:<{}}  {:<9}  {} {}{}\n", printable(holder.folder.string()), width,
               holder.new_keys ? "new keys" : "keys kept", holder.role, printable(holder.id),
               holder.address.empty() ? "" : " at " + printable(holder.address));
  }
  fmt::print(
      "\nEach node's README has its install steps. Keep the authority folder secret, and back it up.\n");
  for (const std::string& note : deployment.notes)
    fmt::print("{}\n", painted(printable(note), Colour::yellow));
}

Exit run_deploy(const DeployArguments& arguments) {
  const Scenario scenario = load_scenario(arguments.file);
  if (scenario.interlocking) {
    throw InputError(scenario.source,
                     "a signalled layout can be checked but not deployed; remove its signals and routes");
  }
  const Plan plan = make_plan(scenario);
  const bool sound = plan.deadlocks.empty();
  const auto deployment =
      sound ? deploy::write_deployment(scenario, plan, arguments.options) : deploy::Deployment{};
  if (arguments.json) {
    print_deployment_json(deployment, plan.deadlocks);
  } else if (sound) {
    print_deployment(deployment);
  } else {
    print_findings(plan.deadlocks);
    fmt::print(stderr, "Nothing was written, since these trains can deadlock.\n");
  }
  return sound ? Exit::ok : Exit::failed;
}

}  // namespace

void add_deploy(CLI::App& app, Exit& status) {
  const auto arguments = std::make_shared<DeployArguments>();
  deploy::Options& options = arguments->options;
  CLI::App& command =
      *app.add_subcommand("deploy", "Write each board's configuration, keys and install steps");
  command.add_option("file", arguments->file, "The scenario")->required()->type_name("FILE");
  command.add_option("-o,--output", options.folder, "The folder; keys that it already has are kept")
      ->required()
      ->type_name("DIR");
  command.add_option("--site", options.site, "Addresses and wiring, to replace DIR/site.yaml")
      ->type_name("FILE");
  command.add_flag("--bench", options.bench, "Start with every node on this machine, and a simulated field");
  command
      .add_option("--revoke", options.revoke,
                  "Revoke a node's or an operator's certificate, and give it new keys")
      ->type_name("NAME")
      ->allow_extra_args(false);
  command.add_flag("--json", arguments->json, "Print one JSON object");
  command.footer(
      "Example:\n  railmesh deploy line.yaml -o site     # then edit site/site.yaml, and run it again\n"
      "  railmesh deploy line.yaml -o site --revoke T2");
  command.callback([arguments, &status] { status = run_deploy(*arguments); });
}

}  // namespace railmesh::cli
