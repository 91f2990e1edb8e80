#pragma once

// The control room's markup, data and scripts, which the live page and the replay share.

#include <string>
#include <string_view>

#include "domain/scenario.hpp"
#include "web/page_kind.hpp"

namespace railmesh::web {

// With a recording, the room replays it. Without, it asks its server.
std::string room_html(const Scenario& scenario, PageKind page_kind, std::string_view recording = {});

}  // namespace railmesh::web
