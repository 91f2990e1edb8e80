#pragma once

// The distance axis of the time-distance graph. Tracks that lie side by side share their stretch of it,
// and each branch line has a stretch of its own after the main line.

#include <string>
#include <vector>

#include "domain/network.hpp"

namespace railmesh::web {

struct Axis {
  struct Stretch {
    Metres a = 0;  // where a segment's A end lies
    Metres b = 0;
  };
  struct Mark {
    std::string name;
    Metres at = 0;
    bool minor = false;  // a halt or a portal, and not a station
  };

  Table<SegmentId, Stretch> segments;
  Table<BoxId, Metres> boxes;
  std::vector<Mark> marks;  // in order
  Metres from = 0;
  Metres to = 0;

  // `share` is of the segment's length, from its A end.
  [[nodiscard]] Metres at(SegmentId segment, double share) const;
};

Axis axis_of(const Network& network);

}  // namespace railmesh::web
