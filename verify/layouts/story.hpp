#pragma once

// A path of the search, told with numbered trains on the layout's own segments.

#include <span>

#include "verify/layouts/model.hpp"
#include "verify/layouts/verify_layout.hpp"

namespace railmesh::layouts {

// The last step has a hazard.
CounterExample tell_accident(const Model& model, std::span<const Transition> steps);

// After the last step, a lock is left behind or the layout can never come to rest.
CounterExample tell_deadlock(const Model& model, std::span<const Transition> steps);

}  // namespace railmesh::layouts
