#pragma once

// The storage behind yaml::Node. An alias shares the entry of its anchor.

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace railmesh::yaml {

struct Tree {
  enum class Kind : std::uint8_t { plain, quoted, list, map };
  struct Entry {
    Kind kind = Kind::plain;
    int line = 0;
    std::uint32_t first = 0;  // in `text` for a scalar, else in `children`
    std::uint32_t size = 0;
  };

  std::string file;
  std::string text;
  std::vector<Entry> entries;
  std::vector<std::uint32_t> children;  // a map's keys and values alternate
  std::uint32_t root = 0;
  mutable std::set<std::pair<int, std::string>> doubts;  // by line; they arise as values are read

  [[nodiscard]] std::string_view text_of(std::uint32_t scalar) const {
    return {text.data() + entries[scalar].first, entries[scalar].size};
  }
};

Tree parse_tree(std::string_view text, std::string file);

}  // namespace railmesh::yaml
