#include <fmt/core.h>

#include <iostream>

#include "cli/commands.hpp"
#include "domain/errors.hpp"
#include "runtime/out_of_memory.hpp"

int main(int argc, char** argv) {
  using namespace railmesh::cli;
  railmesh::runtime::explain_lack_of_memory(static_cast<int>(Exit::unknown));
  CLI::App app("Train control for small railways, with no central interlocking and no signals.", "railmesh");
  app.set_version_flag("--version", "railmesh " RAILMESH_VERSION);
  app.footer(
      "Example:\n  railmesh sim examples/isle-of-man.yaml --report day.html\n\n"
      "Exit status: 0 all is well; 1 unsafe, or a check failed; 2 bad usage or input; 3 stuck;\n"
      "4 no answer: a search hit its limit, or memory ran out.");
  app.require_subcommand(1);

  Exit status = Exit::ok;
  for (const auto add : {add_check, add_sim, add_run, add_campaign, add_verify, add_case, add_import})
    add(app, status);
  CLI::App& exporter =
      *app.add_subcommand("export", "Write a scenario for another tool")->require_subcommand(1);
  for (const auto add : {add_export_sumo, add_export_promela}) add(exporter, status);
  for (const auto add : {add_deploy, add_running_time, add_ctl}) add(app, status);

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    status = app.exit(error) == 0 ? Exit::ok : Exit::bad_input;
  } catch (const std::runtime_error& error) {  // InputError, or a file or port that the system refuses
    fmt::print(stderr, "{}\n", error.what());
    status = Exit::bad_input;
  }
  // Most output is still in a buffer, so only now can a full disk show.
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0 || !std::cout.flush()) {
    std::fputs("the result could not be written to standard output; is the disk full?\n", stderr);
    if (status == Exit::ok) status = Exit::bad_input;
  }
  return static_cast<int>(status);
}
