#pragma once

// Reads the conditions, sends and assignments of a logic file, and checks their types.

#include "formats/yaml.hpp"
#include "logic/logic.hpp"

namespace railmesh::logic {

// Where an expression stands, which decides what it may read.
struct Scope {
  enum class Kind : std::uint8_t { process, equipment, requirement, possibility };
  Kind kind = Kind::process;
  const Table<TypeId, Type>& types;
  const Type& own;
};

Condition read_condition(const yaml::Node& node, const Scope& scope);

// "LINK.NAME", perhaps followed by "if CONDITION".
Send read_send(const yaml::Node& node, const Scope& scope);

// The map under "assign": each value may be followed by "if CONDITION".
std::vector<Assignment> read_assignments(const yaml::Node& parent, const Scope& scope);

}  // namespace railmesh::logic
