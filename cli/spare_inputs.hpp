#pragma once

#include <filesystem>

#include "formats/scenario_file.hpp"

namespace railmesh::cli {

// Throws InputError if writing `output` would destroy the scenario, or a file that it is read from.
inline void spare_inputs(const std::filesystem::path& scenario, const std::filesystem::path& output) {
  std::error_code missing;
  if (!std::filesystem::exists(output, missing)) return;
  for (const std::filesystem::path& input : scenario_inputs(scenario)) {
    if (std::filesystem::equivalent(input, output, missing)) {
      throw InputError({output.string()}, "the scenario is read from this file; write to another");
    }
  }
}

}  // namespace railmesh::cli
