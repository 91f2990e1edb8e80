#pragma once

// A length of plain track and what lies along it. Every list is sorted by `at`, metres from the start.

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "domain/network.hpp"
#include "interchange/survey/notes.hpp"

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

// The stretches between the steps of a profile, from 0 to `length`.
std::vector<Range> ranges_of(const Profile& profile, Metres length);

// What a track is built for, or a trip is run by.
enum class Mode : std::uint8_t { train, metro, tram, other };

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
  std::vector<Mark> fouling_marks;
  std::vector<Vertex> shape;
  Direction direction = Direction::both;  // ab: only from its start to its end
  Direction usual_direction = Direction::both;
  bool siding = false;
  bool narrow_gauge = false;
  Mode mode = Mode::train;
  Speed usual_speed = from_kmh(80);
};

// Sorts what a reader has added, and moves onto the rail whatever lies past its ends.
void put_in_order(Rail& rail, Tally& remarks);

// Takes the limit wherever it is lower than the rail's own, or the rail has none.
void add_limit(Rail& rail, const Range& limit);

inline bool is_narrow_gauge(double millimetres) {
  return millimetres > 0 && millimetres < 1300;
}

// Spreads the points over the rail's length, which need not agree with theirs.
void set_shape(Rail& rail, const std::vector<Coordinate>& line);

std::optional<Coordinate> place_at(const Rail& rail, Metres at);

Rail slice(const Rail& rail, Metres from, Metres to);
Rail reversed(Rail rail);
void append(Rail& rail, const Rail& next);

}  // namespace railmesh::importers
