#include "cli/commands.hpp"

namespace railmesh::cli {

void add_sim(CLI::App& /*app*/, Exit& /*status*/) {}

}  // namespace railmesh::cli
