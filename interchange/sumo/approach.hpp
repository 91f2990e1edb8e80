#pragma once

#include <string_view>

namespace railmesh {

// The type of the edges that the export adds outside portals. They are not track, so the import skips them.
inline constexpr std::string_view kSumoApproachType = "railmesh.approach";

}  // namespace railmesh
