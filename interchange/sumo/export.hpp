#pragma once

// A scenario for the traffic simulator SUMO: the same track, and each train on the route that the planner
// gives it.

#include <filesystem>

#include "domain/scenario.hpp"

namespace railmesh {

// Writes the network, the routes and the configuration into the folder, and returns the configuration's path.
std::filesystem::path export_sumo(const Scenario& scenario, const std::filesystem::path& folder);

}  // namespace railmesh
