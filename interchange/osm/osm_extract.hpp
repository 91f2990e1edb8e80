#pragma once

// The railway's share of an OpenStreetMap file.

#include <unordered_map>

#include "interchange/survey/survey.hpp"

namespace railmesh::importers {

using OsmId = std::int64_t;

struct OsmNode {
  enum class Kind : std::uint8_t { plain, point, single_slip, turntable, footpath };
  std::optional<Coordinate> place;  // none if the extract lacks the node
  Kind kind = Kind::plain;
  bool road = false;  // it is a level crossing
  bool fouling_mark = false;
  Speed straight_speed = kInfinity;  // over a point
  Speed diverging_speed = kInfinity;
  std::string name;  // of the point or crossing
  std::string stop;
};

struct OsmWay {
  OsmId id = 0;
  std::vector<OsmId> nodes;
  std::string name;
  std::string out_of_use;  // "disused", "deleted" and so on
  Rail rail;               // all but its name and what its nodes give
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
  Tally remarks;
};

Survey survey_of(const OsmExtract& extract);

}  // namespace railmesh::importers
