#include "cli/commands.hpp"

namespace railmesh::cli {

void add_campaign(CLI::App& /*app*/, Exit& /*status*/) {}

}  // namespace railmesh::cli
