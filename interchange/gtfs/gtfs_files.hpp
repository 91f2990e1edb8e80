#pragma once

#include <filesystem>
#include <optional>

#include "formats/csv.hpp"

namespace railmesh::importers {

// A table of a feed that is a zip archive or a folder, whatever its letter case, and even one folder down.
std::optional<CsvReader> find_table(const std::filesystem::path& feed, const std::string& name);

// Throws InputError if there is none.
CsvReader required_table(const std::filesystem::path& feed, const std::string& name);

}  // namespace railmesh::importers
