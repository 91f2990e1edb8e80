#pragma once

// Exhaustive verification of a signalled layout, for any number of trains.

#include <cstddef>
#include <string>
#include <vector>

#include "domain/finding.hpp"
#include "domain/scenario.hpp"
#include "verify/search/search.hpp"

namespace railmesh::layouts {

struct Options {
  verify::Limits limits;

  // Merge plain track, keep no train waiting at an entrance, and forget how free points lie. The tests hold
  // us to the same verdict either way.
  bool reduce = true;
};

// A shortest way to a finding, one sentence a step, in the layout's own names.
struct CounterExample {
  Finding finding;
  std::vector<std::string> steps;
};

struct Result {
  Verdict verdict = Verdict::ok;
  verify::Limit limit = verify::Limit::none;  // that left a question open
  verify::Extent extent;                      // of the last search of each area
  std::size_t sections = 0;                   // what is left of the segments once plain track is merged
  std::vector<CounterExample> counter_examples;
};

// The scenario must have an interlocking.
Result verify_layout(const Scenario& scenario, const Options& options = {});

}  // namespace railmesh::layouts
