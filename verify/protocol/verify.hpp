#pragma once

// An exhaustive search of a scenario, on the very cores that the daemons run.

#include <string>
#include <vector>

#include "planner/plan.hpp"
#include "verify/protocol/chart.hpp"
#include "verify/protocol/script.hpp"
#include "verify/search/search.hpp"

namespace railmesh::verify {

struct Options {
  Faults faults;
  std::size_t old_messages = kDefaultOldMessages;
  bool reduce = true;
  Limits limits;  // states and seconds are for all searches together
};

struct CounterExample {
  Finding finding;
  Script script;
  std::vector<Scene> scenes;                // one for each event
  std::vector<std::string> steps;           // their sentences
  std::optional<std::size_t> doomed_after;  // this many steps, a deadlock cannot be avoided
};

struct Result {
  Verdict verdict = Verdict::ok;
  Limit limit = Limit::none;
  Extent extent;                                 // of all searches together
  std::string remark;                            // where a limit was hit, or why a replay did not fail
  std::vector<CounterExample> counter_examples;  // at most one
};

Result verify_protocol(const Scenario& scenario, const Plan& plan, const Options& options = {});

// Plays a saved story, as far as it is still possible, and searches on from there for a deadlock.
Result replay(const Scenario& scenario, const Plan& plan, const Script& script, const Limits& limits = {});

}  // namespace railmesh::verify
