#pragma once

// A run of a logic as all that came from outside, and the file that keeps it. docs/logic.md describes the
// format.

#include <filesystem>

#include "domain/finding.hpp"
#include "logic/logic.hpp"

namespace railmesh::logic {

// Both are by place in Logic::slots.
struct ScriptedCycle {
  std::vector<std::pair<std::size_t, Value>> readings;  // only those that change
  std::optional<std::size_t> command;
};
using Script = std::vector<ScriptedCycle>;

// The finding is written as a comment.
std::string script_text(const Logic& logic, const Script& script, const Finding& finding);

// Throws InputError.
Script read_script(const Logic& logic, const std::filesystem::path& file);

}  // namespace railmesh::logic
