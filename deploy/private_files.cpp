#include "deploy/private_files.hpp"

#include "formats/files.hpp"

namespace railmesh::deploy {

void write_private(const std::filesystem::path& file, std::string_view content) {
  using std::filesystem::perms;
  std::filesystem::create_directories(file.parent_path());
  std::filesystem::permissions(file.parent_path(), perms::owner_all);
  if (!std::filesystem::exists(file) || read_bytes(file) != content) write_file(file, content);
  const bool script = content.starts_with("#!");
  std::filesystem::permissions(file, script ? perms::owner_all : perms::owner_read | perms::owner_write);
}

}  // namespace railmesh::deploy
