#pragma once

// From real track data, and perhaps a timetable, to a scenario. docs/import.md describes what it does.

#include <filesystem>
#include <string>
#include <vector>

#include "domain/scenario.hpp"

namespace railmesh {

struct ImportOptions {
  std::filesystem::path file;
  std::string from;  // both or neither
  std::string to;
  bool whole = false;
  std::filesystem::path timetable;
  std::string date;
};

struct Imported {
  Scenario scenario;
  std::string text;                // of the scenario file
  std::vector<std::string> notes;  // everything that was assumed or left out
};

// Throws InputError.
Imported import_railway(const ImportOptions& options);

}  // namespace railmesh
