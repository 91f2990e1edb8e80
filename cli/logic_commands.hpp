#pragma once

// What `check`, `verify` and `export promela` do when their file is a logic.

#include "cli/search_output.hpp"
#include "logic/file/logic_file.hpp"

namespace railmesh::cli {

Verdict check_logic_file(const std::string& file, bool json, const std::string& report);
Verdict verify_logic_file(const SearchArguments& arguments, const verify::Limits& limits);
void export_logic_file(const std::string& file, const std::string& output);

}  // namespace railmesh::cli
