#include "cli/commands.hpp"

namespace railmesh::cli {

void add_running_time(CLI::App& /*app*/, Exit& /*status*/) {}

}  // namespace railmesh::cli
