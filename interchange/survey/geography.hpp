#pragma once

#include <string>
#include <vector>

#include "domain/network.hpp"

namespace railmesh::importers {

// Metres east and north of some nearby origin.
struct Offset {
  Metres east = 0;
  Metres north = 0;
};

Offset offset_from(Coordinate origin, Coordinate place);
Metres distance(Coordinate one, Coordinate other);  // along the great circle
Coordinate between(Coordinate from, Coordinate to, double share);
bool on_earth(Coordinate place);
std::string coordinate_text(Coordinate place);

// The point of a straight stretch that is nearest to some place.
struct Foot {
  double share = 0;  // of the way along
  Metres away = 0;
};
Foot foot_on(Coordinate from, Coordinate to, Coordinate place);

// Fewer points, to the metre, that stay within `tolerance` of the line.
std::vector<Coordinate> simplified(const std::vector<Coordinate>& line, Metres tolerance);

Coordinate from_utm(Offset grid, int zone, bool south);

}  // namespace railmesh::importers
