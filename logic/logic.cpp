#include "logic/logic.hpp"

namespace railmesh::logic {

std::string Domain::text_of(int value) const {
  switch (kind) {
    case Kind::boolean: return value != 0 ? "true" : "false";
    case Kind::number: return std::to_string(value);
    case Kind::word: return words[value];
  }
  fail("every kind of value has a text");
}

std::string Logic::name_of(Slot slot) const {
  return instances[slot.instance].name + "." + (*this)[slot].name;
}

Values Logic::initial(Role role) const {
  Values values;
  for (const Slot slot : slots_of(role)) values.push_back((*this)[slot].domain.least);
  return values;
}

}  // namespace railmesh::logic
