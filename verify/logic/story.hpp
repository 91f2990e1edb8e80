#pragma once

// Plays a script, and tells what happens in the logic's own names.

#include "verify/logic/script.hpp"
#include "verify/logic/world.hpp"
#include "verify/search/chart.hpp"

namespace railmesh::logic {

struct Story {
  std::optional<Finding> finding;
  Script script;                                    // as far as it was played
  std::vector<std::vector<std::string>> sentences;  // by cycle
  std::vector<std::string> lifelines;               // the operator, the processes, the equipment
  std::vector<verify::ChartRow> chart;
  World world;  // at the end

  [[nodiscard]] std::vector<std::string> steps() const;  // each cycle's sentences as one text
};

// Stops after a cycle that breaks a rule, or before one whose readings the equipment cannot give.
Story tell(const Logic& logic, const Script& script);

// For a `possible` requirement that is out of reach after so many cycles.
Finding out_of_reach(const Requirement& requirement, std::size_t cycles);

// "crossing.yaml:12"
std::string place_in_file(const Source& source);

}  // namespace railmesh::logic
