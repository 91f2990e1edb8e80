#pragma once

// What the simulated operator has ordered and not taken back. It restates this, and nothing else, to a node
// that has forgotten.

#include <map>

#include "domain/instruction.hpp"

namespace railmesh::simulator {

// What a command sets. A later command replaces an earlier one of the same matter and target.
enum class Matter : std::uint8_t { hold, withdrawal, block, limit, direction, mode, dispute, commissioning };
Matter matter_of(Verb verb);

class OrderBook {
 public:
  // Returns the entry's number.
  std::uint64_t enter(const Instruction& instruction);
  [[nodiscard]] bool stands(const Instruction& instruction, std::uint64_t number) const;

  // The latest order, or else the one that lifts every restriction. Only for a hold, block, limit or mode.
  [[nodiscard]] Instruction standing(Target target, Matter matter) const;
  [[nodiscard]] bool has(Target target, Matter matter) const { return entries_.contains({target, matter}); }

 private:
  struct Entry {
    Instruction instruction;
    std::uint64_t number = 0;
  };

  std::map<std::pair<Target, Matter>, Entry> entries_;
  std::uint64_t entered_ = 0;
};

}  // namespace railmesh::simulator
