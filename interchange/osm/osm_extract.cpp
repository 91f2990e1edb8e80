#include "interchange/osm/osm_extract.hpp"

#include <fmt/core.h>

#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>
#include <unordered_set>

#include "interchange/osm/osm_tags.hpp"
#include "interchange/osm/read_osm.hpp"
#include "interchange/survey/xml.hpp"

namespace railmesh::importers {
namespace {

constexpr std::size_t kMaxTrackNodes = 20'000'000;

using ObjectKey = std::pair<osmium::item_type, OsmId>;

// JOSM saves a deleted object with a mark that libosmium does not read.
std::set<ObjectKey> deleted_in_editor(const std::string& text, const std::string& file) {
  std::set<ObjectKey> deleted;
  if (text.find(R"("delete")") == std::string::npos && text.find("'delete'") == std::string::npos)
    return deleted;
  const xml::Document document(text, file);
  for (const pugi::xml_node object : document.root().children()) {
    if (xml::attribute(object, "action") != "delete" || xml::is(object, "relation")) continue;
    deleted.emplace(xml::is(object, "way") ? osmium::item_type::way : osmium::item_type::node,
                    object.attribute("id").as_llong());
  }
  return deleted;
}

std::vector<OsmId> take_nodes_of(const osmium::Way& way, OsmExtract& extract) {
  std::vector<OsmId> nodes;
  for (const osmium::NodeRef& ref : way.nodes()) {
    if (nodes.empty() || nodes.back() != ref.ref()) nodes.push_back(ref.ref());
    OsmNode& node = extract.nodes[ref.ref()];
    if (ref.location().valid()) node.place = {ref.lat(), ref.lon()};  // Overpass's "out geom"
  }
  return nodes;
}

void take_way(const osmium::Way& way, bool deleted, OsmExtract& extract) {
  extract.ways.erase(way.id());  // a file with history has the earlier versions first
  if (std::optional<OsmWay> track = track_tagged(way, extract.remarks)) {
    if (deleted) track->out_of_use = "deleted";
    track->nodes = take_nodes_of(way, extract);
    extract.ways[way.id()] = std::move(*track);
  } else if (!deleted && is_station(way) && !osm_tag(way, "name").empty()) {
    extract.stations.push_back({std::string(osm_tag(way, "name")), take_nodes_of(way, extract)});
  }
}

// The tags of a deleted node no longer hold, but its place still gives the length of a deleted way.
void take_node(const osmium::Node& node, bool deleted, bool on_track, OsmExtract& extract) {
  if (!node.location().valid()) return;
  const bool tagged = !deleted && !node.tags().empty();
  const bool station = tagged && is_station(node) && !osm_tag(node, "name").empty();
  if (!station && !extract.nodes.contains(node.id())) {
    if (tagged && is_level_crossing(node))
      extract.remarks.add("Left out level crossings that are no node of any track",
                          fmt::format("node {}", node.id()));
    return;
  }
  OsmNode& kept = extract.nodes[node.id()];
  kept = tagged && on_track ? track_node_tagged(node, extract.remarks) : OsmNode{};
  kept.place = {node.location().lat(), node.location().lon()};
  if (station) extract.stations.push_back({std::string(osm_tag(node, "name")), {node.id()}});
}

std::unordered_set<OsmId> nodes_of_track_in_use(const OsmExtract& extract) {
  std::unordered_set<OsmId> nodes;
  for (const auto& [id, way] : extract.ways) {
    if (way.out_of_use.empty()) nodes.insert(way.nodes.begin(), way.nodes.end());
  }
  return nodes;
}

template <typename Take>
void read_each(const osmium::io::File& input, osmium::osm_entity_bits::type kinds, Take take) {
  osmium::io::Reader reader(input, kinds, osmium::io::read_meta::no);
  while (const osmium::memory::Buffer buffer = reader.read()) {
    for (const osmium::OSMObject& object : buffer.select<osmium::OSMObject>()) take(object);
  }
  reader.close();
}

// Ways first, so that only the railway's nodes are ever kept, and their order in the file does not matter.
OsmExtract extract_of(const osmium::io::File& input, const std::set<ObjectKey>& deleted,
                      const std::string& file) {
  const auto is_deleted = [&](const osmium::OSMObject& object) {
    return !object.visible() || deleted.contains({object.type(), object.id()});
  };
  OsmExtract extract;
  read_each(input, osmium::osm_entity_bits::way, [&](const osmium::OSMObject& way) {
    take_way(static_cast<const osmium::Way&>(way), is_deleted(way), extract);
    if (extract.nodes.size() <= kMaxTrackNodes) return;
    throw InputError(
        {file},
        fmt::format("the track has more than the limit of {} nodes; use a smaller extract", kMaxTrackNodes));
  });
  const std::unordered_set<OsmId> on_track = nodes_of_track_in_use(extract);
  std::set<OsmId> on_roads;
  read_each(input, osmium::osm_entity_bits::node | osmium::osm_entity_bits::way,
            [&](const osmium::OSMObject& object) {
              if (object.type() == osmium::item_type::node) {
                take_node(static_cast<const osmium::Node&>(object), is_deleted(object),
                          on_track.contains(object.id()), extract);
              } else if (const auto& way = static_cast<const osmium::Way&>(object);
                         !is_deleted(way) && is_road(way)) {
                for (const osmium::NodeRef& node : way.nodes()) {
                  if (on_track.contains(node.ref())) on_roads.insert(node.ref());
                }
              }
            });
  for (const OsmId id : on_roads) {
    if (const OsmNode& node = extract.nodes.at(id); !node.road && node.kind != OsmNode::Kind::footpath) {
      extract.remarks.add(
          "Made no level crossing where a road meets the track without railway=level_crossing",
          fmt::format("node {}", id));
    }
  }
  return extract;
}

Survey read_osm(const osmium::io::File& input, const std::set<ObjectKey>& deleted, const std::string& file) {
  OsmExtract extract;
  try {
    extract = extract_of(input, deleted, file);
  } catch (const InputError&) {
    throw;
  } catch (const osmium::xml_error& error) {
    throw InputError({file, static_cast<int>(error.line)},
                     fmt::format("this is not valid OpenStreetMap XML ({}); check that the file is complete",
                                 error.error_string));
  } catch (const std::exception& error) {
    throw InputError({file},
                     fmt::format("this is not valid OpenStreetMap data ({}); check that the file is complete",
                                 error.what()));
  }
  Survey survey = survey_of(extract);
  if (survey.rails.empty()) {
    throw InputError({file}, extract.ways.empty()
                                 ? "no way is tagged as a railway, such as railway=rail; check the extract"
                                 : "the railway's ways come without their nodes; extract them together (in "
                                   "Overpass, add \"(._;>;);\")");
  }
  return survey;
}

}  // namespace

Survey read_osm_xml(const std::string& text, const std::string& file) {
  return read_osm(osmium::io::File(text.data(), text.size(), "osm"), deleted_in_editor(text, file), file);
}

Survey read_osm_pbf(const std::filesystem::path& file) {
  // An absolute path, because libosmium would fetch a name that looks like a URL.
  return read_osm(osmium::io::File(std::filesystem::absolute(file).string(), "pbf"), {}, file.string());
}

}  // namespace railmesh::importers
