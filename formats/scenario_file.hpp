#pragma once

// Scenario files. docs/scenarios.md describes the format.

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "domain/scenario.hpp"

namespace railmesh {

inline constexpr int kScenarioFormat = 1;

// The network comes back connected and every name resolved. Throws InputError. Whether the trains can
// reach their stops is the planner's question.
Scenario read_scenario(const std::filesystem::path& file);

// As if `text` were the content of `file`.
Scenario parse_scenario(std::string_view text, const std::filesystem::path& file = "scenario.yaml");

// Every file that read_scenario opens: this one, those that `line` leads through, and rolling-stock files.
std::vector<std::filesystem::path> scenario_inputs(const std::filesystem::path& file);

// A file that needs no other, and that reads back as exactly this scenario.
std::string scenario_text(const Scenario& scenario);

}  // namespace railmesh
