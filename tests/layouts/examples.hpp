#pragma once

#include <gtest/gtest.h>

#include "formats/files.hpp"
#include "formats/scenario_file.hpp"

namespace railmesh {

using Edits = std::vector<std::pair<std::string, std::string>>;

// A file of examples/layouts, with the first occurrence of each text replaced.
inline Scenario example_layout(const std::string& name, const Edits& edits = {}) {
  std::string text = read_text("examples/layouts/" + name + ".yaml");
  for (const auto& [from, to] : edits) text.replace(text.find(from), from.size(), to);
  return parse_scenario(text);
}

}  // namespace railmesh
