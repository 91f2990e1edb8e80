#pragma once

// A counter-example that has no track to be shown on, such as a logic's.

#include "web/report/report.hpp"

namespace railmesh::web {

// As counterexample_section, but without a diagram.
std::string story_section(const Counterexample& counterexample);

}  // namespace railmesh::web
