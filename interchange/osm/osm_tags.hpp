#pragma once

// What OpenStreetMap's tags say about track. Each function adds to `remarks` the tags that bear on a speed
// limit, a gradient or a level crossing and that it does not use.

#include <osmium/osm.hpp>

#include "interchange/osm/osm_extract.hpp"

namespace railmesh::importers {

// Trimmed; empty if absent. Keys match in any letter case.
std::string_view osm_tag(const osmium::OSMObject& object, std::string_view key);

// Without its nodes. Nothing if the way is no track, in use or not.
std::optional<OsmWay> track_tagged(const osmium::Way& way, Tally& remarks);

// Without its place.
OsmNode track_node_tagged(const osmium::Node& node, Tally& remarks);

bool is_station(const osmium::OSMObject& object);
bool is_level_crossing(const osmium::Node& node);
bool is_road(const osmium::Way& way);

}  // namespace railmesh::importers
