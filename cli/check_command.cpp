#include "cli/commands.hpp"

namespace railmesh::cli {

void add_check(CLI::App& /*app*/, Exit& /*status*/) {}

}  // namespace railmesh::cli
