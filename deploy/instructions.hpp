#pragma once

// What a deployment tells the people who install it.

#include <string>

#include "domain/beacons.hpp"
#include "domain/scenario.hpp"

namespace railmesh::deploy {

// Run on the board: it installs the folder that it lies in, and starts the daemon.
std::string install_script(const Scenario& scenario, NodeId node);

// The steps, and which of the I/O controller's pins belongs to which track.
std::string node_readme(const Scenario& scenario, NodeId node);

// CSV: the number that each beacon must send, and where it lies.
std::string beacon_list(const Scenario& scenario, const Beacons& beacons);

}  // namespace railmesh::deploy
