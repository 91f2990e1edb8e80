#pragma once

// A length of plain track and what lies along it. Every list is sorted by `at`, metres from the start.

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "domain/network.hpp"

namespace railmesh::importers {

// Holds until the next step. Before the first one the value is 0.
struct Change {
  Metres at = 0;
  double value = 0;
};
using Profile = std::vector<Change>;

struct Range {
  Metres from = 0;
  Metres to = 0;
  double value = 0;
};

// The lowest value holds where ranges overlap.
Profile profile_of(const std::vector<Range>& ranges);

struct Mark {
  Metres at = 0;
  std::string name;
};

struct Vertex {
  Metres at = 0;
  Coordinate place;
};

struct Rail {
  std::string name;  // the source's
  Metres length = 0;
  Profile speeds;  // 0 where the source has none
  Profile gradients;
  std::vector<Mark> stops;
  std::vector<Mark> crossings;
  std::vector<Vertex> shape;
  Direction direction = Direction::both;  // ab: only from its start to its end
  bool siding = false;
  Speed usual_speed = from_kmh(80);
};

// Sorts what a reader has added, and moves onto the rail whatever lies past its ends.
void put_in_order(Rail& rail);

// Spreads the points over the rail's length, which need not agree with theirs.
void set_shape(Rail& rail, const std::vector<Coordinate>& line);

std::optional<Coordinate> place_at(const Rail& rail, Metres at);

Rail slice(const Rail& rail, Metres from, Metres to);
Rail reversed(Rail rail);
void append(Rail& rail, const Rail& next);

}  // namespace railmesh::importers
