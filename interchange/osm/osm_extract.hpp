#pragma once

// The railway's share of an OpenStreetMap file.

#include <unordered_map>

#include "interchange/survey/survey.hpp"

namespace railmesh::importers {

using OsmId = std::int64_t;

struct OsmNode {
  enum class Kind : std::uint8_t { plain, point, single_slip, turntable, road_crossing, footpath };
  std::optional<Coordinate> place;  // none if the extract lacks the node
  Kind kind = Kind::plain;
  std::string name;  // of the point or crossing
  std::string stop;
};

struct OsmWay {
  OsmId id = 0;
  std::vector<OsmId> nodes;
  std::string name;
  Speed speed = 0;
  Speed usual_speed = 0;
  Gradient gradient = 0;
  Direction direction = Direction::both;
  bool siding = false;
};

// A station that is not a node of the track: a node beside it, or an outline.
struct OsmStation {
  std::string name;
  std::vector<OsmId> nodes;
};

struct OsmExtract {
  std::map<OsmId, OsmWay> ways;
  std::unordered_map<OsmId, OsmNode> nodes;
  std::vector<OsmStation> stations;
  std::size_t ways_out_of_use = 0;
};

Survey survey_of(const OsmExtract& extract);

}  // namespace railmesh::importers
