#include "cli/commands.hpp"

namespace railmesh::cli {

void add_run(CLI::App& /*app*/, Exit& /*status*/) {}

}  // namespace railmesh::cli
