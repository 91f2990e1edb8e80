#pragma once

// A run as a list of events, and the file that keeps it. docs/verification.md describes the format.

#include <filesystem>
#include <string>
#include <vector>

#include "domain/finding.hpp"
#include "domain/scenario.hpp"
#include "verify/protocol/event.hpp"

namespace railmesh::verify {

struct Script {
  std::size_t old_messages = kDefaultOldMessages;
  std::vector<Event> events;
};

// `sentences` has one for each event. They and the finding are written as comments.
std::string script_text(const Scenario& scenario, const Script& script, const Finding& finding,
                        const std::vector<std::string>& sentences);

// Throws InputError.
Script read_script(const Scenario& scenario, const std::filesystem::path& file);

}  // namespace railmesh::verify
