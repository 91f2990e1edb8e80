#include "cli/commands.hpp"

namespace railmesh::cli {

void add_case(CLI::App& /*app*/, Exit& /*status*/) {}

}  // namespace railmesh::cli
