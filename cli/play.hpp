#pragma once

// What `sim` and `run` share: their options, their onlookers and their summary.

#include <filesystem>
#include <functional>
#include <optional>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "simulator/session.hpp"

namespace railmesh::cli {

struct PlayOptions {
  std::filesystem::path file;
  bool json = false;
  std::optional<std::uint64_t> seed;
  std::filesystem::path trace;
  std::filesystem::path report;
  std::optional<std::uint16_t> web;
  std::string web_address = "127.0.0.1";
  std::optional<double> speed;  // times real time; none: as fast as it goes

  std::function<void(Json&)> amend_json = [](Json& /*summary*/) {};
};

// Adds all but --speed.
void add_play_options(CLI::App& command, PlayOptions& options);

// Before any daemon starts: refuses what cannot be played, warns of deadlocks, and catches Ctrl-C.
void prepare_play(const PlayOptions& options, const Scenario& scenario, const Plan& plan);

// Runs the scenario on the controllers, no faster than the speed, until it ends or is interrupted, and prints
// the summary. It returns in every case, so that the controllers can clean up.
Exit play(const PlayOptions& options, const Scenario& scenario, const Plan& plan,
          simulator::Controllers& controllers);

}  // namespace railmesh::cli
