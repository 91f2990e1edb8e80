#include "cli/commands.hpp"

namespace railmesh::cli {

void add_import(CLI::App& /*app*/, Exit& /*status*/) {}

}  // namespace railmesh::cli
