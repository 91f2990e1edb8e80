#pragma once

#include <cstdint>

namespace railmesh::web {

enum class PageKind : std::uint8_t {
  simulation,     // the world's events show where things are, and the page has controls
  deployed_line,  // the controllers' statuses show where things are, and the page is read-only
};

}  // namespace railmesh::web
