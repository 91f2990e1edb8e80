#include "cli/commands.hpp"

namespace railmesh::cli {

void add_export_sumo(CLI::App& /*app*/, Exit& /*status*/) {}

}  // namespace railmesh::cli
