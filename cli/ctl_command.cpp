#include "cli/commands.hpp"

namespace railmesh::cli {

void add_ctl(CLI::App& /*app*/, Exit& /*status*/) {}

}  // namespace railmesh::cli
