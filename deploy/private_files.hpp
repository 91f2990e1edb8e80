#pragma once

#include <filesystem>
#include <string_view>

namespace railmesh::deploy {

// The file and its folder are the owner's alone. A file that already has this content is not touched, so
// that a second run gives rsync nothing to send.
void write_private(const std::filesystem::path& file, std::string_view content);

}  // namespace railmesh::deploy
