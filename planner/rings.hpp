#pragma once

// The quick proof that first come, first served cannot deadlock. It errs only towards doubt.

#include <optional>

#include "planner/plan.hpp"

namespace railmesh::planner {

// Where the train ends or, if it repeats, what it never lets go of once it is in its round.
std::vector<SegmentId> kept_for_good(const Journey& journey);

// A train that stays where another must pass, or a ring of segments that the trains are enough to fill.
std::optional<Finding> find_doubt(const Scenario& scenario, const Plan& plan);

// The proof is about segments. It does not cover a train that waits, reverses or ends on a point that has
// a part in flank protection, since that train holds a lock out of turn.
std::optional<Finding> find_flank_doubt(const Scenario& scenario, const Plan& plan);

}  // namespace railmesh::planner
