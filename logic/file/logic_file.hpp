#pragma once

// Logic files. docs/logic.md describes the format.

#include <filesystem>
#include <string_view>

#include "logic/logic.hpp"

namespace railmesh::logic {

inline constexpr int kLogicFormat = 1;

// For the commands that take either a logic or a scenario. A pipe cannot be read twice, so it is never one.
bool is_logic_file(const std::filesystem::path& file);

// Throws InputError.
Logic read_logic(const std::filesystem::path& file);

// As if `text` were the content of `file`.
Logic parse_logic(std::string_view text, const std::filesystem::path& file = "logic.yaml");

}  // namespace railmesh::logic
