#pragma once

// What the page's scripts know of the line and its trains.

#include <string>

#include "domain/scenario.hpp"
#include "web/page_kind.hpp"

namespace railmesh::web {

// The type Line of page/line.js.
std::string line_json(const Scenario& scenario, PageKind page_kind);

}  // namespace railmesh::web
