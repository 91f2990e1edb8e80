#pragma once

// Where things lie on the net elements of a railML 3 file.

#include "interchange/railml/railml.hpp"

namespace railmesh::importers {

struct Location {
  std::size_t rail = 0;
  Metres from = 0;
  Metres to = 0;
  bool same_way = true;
  bool guessed = false;  // the file does not say where on the rail, in any way that can be read
};

struct NetElements {
  std::vector<pugi::xml_node> nodes;  // one for each rail
  std::map<std::string_view, std::size_t> rails;

  // An element that has parts belongs to a coarser level, which describes the same track again.
  std::map<std::string_view, std::vector<std::string_view>> parts;

  [[nodiscard]] std::optional<std::size_t> find_rail(std::string_view id) const {
    const auto found = rails.find(id);
    return found == rails.end() ? std::nullopt : std::optional(found->second);
  }
};

// By intrinsic coordinate, position or mileage, and on the finest level on which the thing is located.
std::vector<Location> locate(pugi::xml_node thing, const NetElements& elements,
                             const std::vector<Rail>& rails, const xml::Document& document);

}  // namespace railmesh::importers
