#include "web/assets.hpp"

#include <algorithm>

#include "domain/errors.hpp"

namespace railmesh::web {

std::string_view asset(std::string_view name) {
  const std::span<const Asset> all = assets();
  const auto found = std::ranges::find(all, name, &Asset::name);
  require(found != all.end(), "pages use only files of web/page/");
  return found->content;
}

}  // namespace railmesh::web
