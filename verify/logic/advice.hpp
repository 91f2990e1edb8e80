#pragma once

// What looks like a slip in a logic, as far as that shows without a search.

#include "domain/finding.hpp"
#include "logic/logic.hpp"

namespace railmesh::logic {

std::vector<Finding> advice_on(const Logic& logic);

}  // namespace railmesh::logic
