#include "cli/commands.hpp"

namespace railmesh::cli {

void add_deploy(CLI::App& /*app*/, Exit& /*status*/) {}

}  // namespace railmesh::cli
