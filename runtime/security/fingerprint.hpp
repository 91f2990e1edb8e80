#pragma once

#include "domain/scenario.hpp"

namespace railmesh::runtime {

// A digest of all that controllers must agree on: track, trains and stops, but not faults, comments or the
// layout of the file. Journals hold it, so it must never change for a given line.
std::string track_fingerprint(const Scenario& scenario);

}  // namespace railmesh::runtime
