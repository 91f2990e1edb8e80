#pragma once

#include <gmock/gmock.h>

#include "rules/check.hpp"
#include "tests/verify/layouts/examples.hpp"

namespace railmesh::rules {

// One loop between two portals, and one train through it.
inline Scenario loop_line(const Edits& edits = {}) {
  std::string text = R"(
railmesh: 1
settings: {clearance: 5}
segments:
  - {id: S1, length: 3000, speed: 100}
  - {id: L.1, length: 300, speed: 60, direction: ab, station: Lee}
  - {id: L.2, length: 300, speed: 60, direction: ba, station: Lee}
  - {id: S2, length: 2000, gradient: 7}
boxes:
  - {id: In, kind: portal, b: S1}
  - {id: P1, kind: point, a: S1, b: [L.1, L.2]}
  - {id: P2, kind: point, a: [L.1, L.2], b: S2}
  - {id: Out, kind: portal, a: S2}
  - {id: X1, kind: crossing, across: {S1: 1200}}
train_types:
  - {id: dmu, length: 42, max_speed: 120, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1, brake_delay: 2}
trains:
  - {id: T1, type: dmu, start: In, stops: [Out]}
)";
  return parse_scenario(edited(std::move(text), edits));
}

inline std::vector<std::string> lines_of(const std::vector<Finding>& findings) {
  std::vector<std::string> lines;
  lines.reserve(findings.size());
  for (const Finding& finding : findings) lines.push_back(finding.rule + ": " + finding.text);
  return lines;
}

}  // namespace railmesh::rules
