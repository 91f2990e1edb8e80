#pragma once

// A logic as a model for SPIN. It states the scheduler's rules afresh, and has exactly the states that our
// own search has, so the two check each other.

#include "logic/logic.hpp"

namespace railmesh::logic {

std::string promela_text(const Logic& logic);

}  // namespace railmesh::logic
