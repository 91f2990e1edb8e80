#include "interchange/osm/osm_extract.hpp"

#include <fmt/core.h>

#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>
#include <osmium/osm.hpp>

#include "formats/text.hpp"
#include "interchange/osm/read_osm.hpp"

namespace railmesh::importers {
namespace {

constexpr std::size_t kMaxTrackNodes = 20'000'000;
constexpr double kKmPerMile = 1.609344;

std::string_view tag(const osmium::OSMObject& object, std::string_view key) {
  for (const osmium::Tag& one : object.tags()) {
    if (same_word(one.key(), key)) return trimmed(one.value());
  }
  return "";
}

std::string keyword(const osmium::OSMObject& object, std::string_view key) {
  return lower_case(tag(object, key));
}

// The lowest of values such as "80", "25 mph" or "60;40"; 0 if there is none.
Speed lowest_speed(const osmium::Way& way) {
  Speed lowest = kInfinity;
  for (const std::string_view key : {"maxspeed", "maxspeed:forward", "maxspeed:backward"}) {
    const std::string values = keyword(way, key);
    for (const auto part : std::views::split(values, ';')) {
      const std::string_view value = trimmed(std::string_view(part.begin(), part.end()));
      const auto number = parse_number(value.substr(0, value.find_first_not_of("0123456789.")));
      if (number > 0.0)
        lowest = std::min(lowest, from_kmh(*number * (value.ends_with("mph") ? kKmPerMile : 1)));
    }
  }
  return lowest < kInfinity ? lowest : 0;
}

Gradient incline(std::string_view value) {
  constexpr std::string_view kPerMille = "‰";
  if (value.ends_with('%')) return parse_number(value.substr(0, value.size() - 1)).value_or(0) / 100;
  if (!value.ends_with(kPerMille)) return 0;  // "up" and "down" give no figure
  return from_per_mille(parse_number(value.substr(0, value.size() - kPerMille.size())).value_or(0));
}

Direction one_way(std::string_view value) {
  if (value == "yes" || value == "true" || value == "1") return Direction::ab;
  return value == "-1" ? Direction::ba : Direction::both;
}

bool is_station(const osmium::OSMObject& object) {
  return contains(words("station", "halt"), keyword(object, "railway")) ||
         (keyword(object, "public_transport") == "station" && keyword(object, "train") == "yes");
}

bool is_stop(const osmium::Node& node) {
  if (is_station(node) || contains(words("stop", "tram_stop"), keyword(node, "railway"))) return true;
  const bool only_buses =
      keyword(node, "bus") == "yes" && keyword(node, "train") != "yes" && keyword(node, "tram") != "yes";
  return keyword(node, "public_transport") == "stop_position" && !only_buses;
}

OsmNode::Kind kind_of(const osmium::Node& node) {
  using enum OsmNode::Kind;
  const std::string railway = keyword(node, "railway");
  if (keyword(node, "railway:switch") == "single_slip") return single_slip;
  if (railway == "switch" || !tag(node, "railway:switch").empty()) return point;
  if (railway == "turntable" || railway == "traverser") return turntable;
  if (railway == "level_crossing") return road_crossing;
  return railway == "crossing" ? footpath : plain;
}

void take_way(const osmium::Way& way, OsmExtract& extract) {
  const std::string railway = keyword(way, "railway");
  const bool is_main = contains(words("rail", "light_rail", "subway", "monorail"), railway);
  const bool is_slow =
      contains(words("narrow_gauge", "preserved", "tram", "funicular", "miniature"), railway);
  if (contains(words("disused", "abandoned", "razed", "construction", "proposed"), railway))
    ++extract.ways_out_of_use;
  if (!is_main && !is_slow && !is_station(way)) return;

  std::vector<OsmId> nodes;
  for (const osmium::NodeRef& ref : way.nodes()) {
    if (nodes.empty() || nodes.back() != ref.ref()) nodes.push_back(ref.ref());
    OsmNode& node = extract.nodes[ref.ref()];
    if (ref.location().valid()) node.place = {ref.lat(), ref.lon()};  // Overpass's "out geom"
  }
  const std::string name(tag(way, "name"));
  if (!is_main && !is_slow) {
    if (!name.empty()) extract.stations.push_back({name, std::move(nodes)});
    return;
  }
  const bool siding = !tag(way, "service").empty();
  extract.ways[way.id()] = {.id = way.id(),
                            .nodes = std::move(nodes),
                            .name = name,
                            .speed = lowest_speed(way),
                            .usual_speed = from_kmh(is_slow || siding ? 40 : 80),
                            .gradient = incline(tag(way, "incline")),
                            .direction = one_way(keyword(way, "oneway")),
                            .siding = siding};
}

void take_node(const osmium::Node& node, OsmExtract& extract) {
  const bool station = is_station(node) && !tag(node, "name").empty();
  if (!node.location().valid() || (!station && !extract.nodes.contains(node.id()))) return;
  OsmNode& kept = extract.nodes[node.id()];
  kept.place = {node.location().lat(), node.location().lon()};
  if (node.tags().empty()) return;
  kept.kind = kind_of(node);
  if (is_stop(node)) {
    kept.stop = tag(node, "name");
  } else {
    kept.name = tag(node, tag(node, "name").empty() ? "ref" : "name");
  }
  if (station) extract.stations.push_back({kept.stop, {node.id()}});
}

template <typename Object, typename Take>
void read_each(const osmium::io::File& input, Take take) {
  osmium::io::Reader reader(input, osmium::osm_entity_bits::from_item_type(Object::itemtype),
                            osmium::io::read_meta::no);
  while (const osmium::memory::Buffer buffer = reader.read()) {
    for (const Object& object : buffer.select<Object>()) {
      if (object.visible()) take(object);
    }
  }
  reader.close();
}

// Ways first, so that only the railway's nodes are ever kept, and their order in the file does not matter.
Survey read_osm(const osmium::io::File& input, const std::string& file) {
  OsmExtract extract;
  try {
    read_each<osmium::Way>(input, [&](const osmium::Way& way) {
      take_way(way, extract);
      if (extract.nodes.size() <= kMaxTrackNodes) return;
      throw InputError({file},
                       fmt::format("the track has more than the limit of {} nodes; use a smaller extract",
                                   kMaxTrackNodes));
    });
    read_each<osmium::Node>(input, [&](const osmium::Node& node) { take_node(node, extract); });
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
                                 ? fmt::format("no way is tagged as a railway in use, such as railway=rail "
                                               "({} out of use); check the extract",
                                               extract.ways_out_of_use)
                                 : "the railway's ways come without their nodes; extract them together (in "
                                   "Overpass, add \"(._;>;);\")");
  }
  return survey;
}

}  // namespace

Survey read_osm_xml(const std::string& text, const std::string& file) {
  return read_osm(osmium::io::File(text.data(), text.size(), "osm"), file);
}

Survey read_osm_pbf(const std::filesystem::path& file) {
  // An absolute path, because libosmium would fetch a name that looks like a URL.
  return read_osm(osmium::io::File(std::filesystem::absolute(file).string(), "pbf"), file.string());
}

}  // namespace railmesh::importers
