#pragma once

// What the page's scripts know of the line and its trains.

#include <string>

#include "domain/scenario.hpp"
#include "web/site.hpp"

namespace railmesh::web {

// The type Line of page/line.js.
std::string line_json(const Scenario& scenario, Site site);

}  // namespace railmesh::web
