#pragma once

// Reads the types of process and of equipment.

#include "formats/yaml.hpp"
#include "logic/logic.hpp"

namespace railmesh::logic {

// From the top level of each file. A type may use one that comes later, or in another file.
Table<TypeId, Type> read_types(std::span<const yaml::Document> files);

}  // namespace railmesh::logic
