#pragma once

#include <fmt/core.h>

#include "cli/output.hpp"
#include "formats/scenario_file.hpp"

namespace railmesh::cli {

// Reads the scenario that the user named, and prints its warnings.
inline Scenario load_scenario(const std::filesystem::path& file) {
  Scenario scenario = read_scenario(file);
  for (const std::string& warning : scenario.warnings)
    fmt::print(stderr, "Warning: {}\n", printable(warning));
  return scenario;
}

}  // namespace railmesh::cli
