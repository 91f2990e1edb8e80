#pragma once

// What the people at the page have asked of a simulation.

#include <string_view>
#include <vector>

#include "domain/scenario.hpp"

namespace railmesh::web {

struct Controls {
  bool paused = false;
  double speed = 1;           // times real time
  Seconds step = 0;           // to run on by, although paused
  std::vector<Fault> faults;  // to begin now
};

// Takes one of {"paused": true}, {"speed": 20}, {"step": 5} and {"fault": "crash", "target": "P1", "for":
// 60}. Throws InputError, and changes nothing, for anything else.
void obey(std::string_view command_json, const Scenario& scenario, Controls& controls);

}  // namespace railmesh::web
