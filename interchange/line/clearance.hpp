#pragma once

// How far along its branches a point's fouling point lies.

#include "interchange/survey/rail.hpp"

namespace railmesh::importers {

struct Clearance {
  enum class Origin : std::uint8_t { source, geometry, usual };
  Metres length = 0;
  Origin origin = Origin::usual;
};

// Both branches start at the point. `given` is the source's own figure.
Clearance clearance_between(const Rail& one, const Rail& other, std::optional<Metres> given);

}  // namespace railmesh::importers
