#pragma once

// Message sequence charts in plain text.

#include <span>
#include <string>
#include <vector>

#include "domain/scenario.hpp"

namespace railmesh::verify {

// One step, as a sentence and as a row of a message sequence chart.
struct Scene {
  std::string sentence;
  NodeId from;
  std::optional<NodeId> to;  // of a message
  std::string label;
};

// One line for the names, then one for each scene, numbered from 1.
std::vector<std::string> draw_chart(const Scenario& scenario, std::span<const Scene> scenes);

}  // namespace railmesh::verify
