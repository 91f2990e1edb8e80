#include "cli/commands.hpp"

namespace railmesh::cli {

void add_verify(CLI::App& /*app*/, Exit& /*status*/) {}

}  // namespace railmesh::cli
