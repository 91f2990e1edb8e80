#pragma once

// The files of web/page/, as they were when the program was built.

#include <span>
#include <string_view>

namespace railmesh::web {

struct Asset {
  std::string_view name;
  std::string_view content;
};

std::span<const Asset> assets();

std::string_view asset(std::string_view name);

}  // namespace railmesh::web
