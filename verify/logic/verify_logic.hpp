#pragma once

// An exhaustive search of a logic, on the scheduler itself, a cycle to a step.

#include "verify/logic/story.hpp"

namespace railmesh::logic {

struct Result {
  Verdict verdict = Verdict::ok;
  verify::Limit limit = verify::Limit::none;
  verify::Extent extent;
  std::optional<Story> story;  // of a failure, with its finding: no run with fewer cycles has one
  std::vector<Finding>
      advice;                // after `ok`: the requirements that hold only because their premise never does
  std::size_t replayed = 0;  // the cycles of a script that could still be played
};

// These two throw InputError if the logic has no processes, or equipment that is too free to search.
Result verify_logic(const Logic& logic, const verify::Limits& limits = {});

// Plays a script as far as it is still possible, and searches whether all that must be `possible` still is.
Result replay(const Logic& logic, const Script& script, const verify::Limits& limits = {});

// Throws InputError if there is nothing to search.
void check_has_processes(const Logic& logic);

}  // namespace railmesh::logic
