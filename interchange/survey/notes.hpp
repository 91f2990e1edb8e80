#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <vector>

namespace railmesh::importers {

// What was assumed or left out, a sentence each.
using Notes = std::vector<std::string>;

// "1 point", "3 points".
inline std::string counted(std::size_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

}  // namespace railmesh::importers
