#pragma once

// The words that files, commands and reports use for the values of an enum. An enum takes part by
// declaring `names(Enum)`, which lists them in the order of its values.

#include <array>
#include <optional>
#include <string_view>

#include "domain/ids.hpp"

namespace railmesh {

template <typename... Words>
constexpr auto words(Words... list) {
  return std::array<std::string_view, sizeof...(list)>{list...};
}

template <typename Enum>
constexpr std::string_view name_of(Enum value) {
  return names(value)[index(value)];
}

template <typename Enum>
constexpr std::optional<Enum> from_name(std::string_view word) {
  constexpr auto all = names(Enum{});
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i] == word) return static_cast<Enum>(i);
  }
  return std::nullopt;
}

}  // namespace railmesh
