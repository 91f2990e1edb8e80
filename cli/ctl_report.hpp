#pragma once

// What `railmesh ctl status` and `railmesh ctl log` print. Each returns whether every node answered.

#include "dispatch/remote/remote_line.hpp"

namespace railmesh::cli {

bool print_status(const Scenario& scenario, const dispatch::RemoteLine& line, std::span<const NodeId> nodes,
                  bool json);
bool print_command_log(const Scenario& scenario, const dispatch::RemoteLine& line,
                       std::span<const NodeId> nodes, bool json);

// What came of a command. Returns whether it is done.
bool print_result(const dispatch::Desk& desk, const dispatch::RemoteLine& line, Target target,
                  const dispatch::Result& result, bool json);

}  // namespace railmesh::cli
