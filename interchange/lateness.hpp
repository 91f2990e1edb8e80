#pragma once

#include <string>

#include "domain/scenario.hpp"

namespace railmesh::importers {

// Simulates the day without faults, and says in a sentence how late its trains leave their timed stops.
std::string lateness_note(const Scenario& scenario);

}  // namespace railmesh::importers
