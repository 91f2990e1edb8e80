#pragma once

#include <gtest/gtest.h>

#include "formats/files.hpp"
#include "formats/scenario_file.hpp"

namespace railmesh {

using Edits = std::vector<std::pair<std::string, std::string>>;

// Replaces the first occurrence of each text, and throws if there is none.
inline std::string edited(std::string text, const Edits& edits) {
  for (const auto& [from, to] : edits) text.replace(text.find(from), from.size(), to);
  return text;
}

inline Scenario example_layout(const std::string& name, const Edits& edits = {}) {
  return parse_scenario(edited(read_text("examples/layouts/" + name + ".yaml"), edits));
}

}  // namespace railmesh
