#pragma once

// How a run ended, for programs and for people.

#include "cli/output.hpp"
#include "simulator/session.hpp"

namespace railmesh::cli {

Json summary_json(const simulator::Outcome& outcome, const Scenario& scenario, std::uint64_t seed,
                  Seconds wall_time);
void print_summary(const simulator::Outcome& outcome, const Scenario& scenario, std::uint64_t seed,
                   Seconds wall_time);

}  // namespace railmesh::cli
