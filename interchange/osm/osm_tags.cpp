#include "interchange/osm/osm_tags.hpp"

#include <cmath>
#include <numbers>

#include "formats/text.hpp"
#include "interchange/survey/xml.hpp"

namespace railmesh::importers {
namespace {

constexpr auto kMainKinds = words("rail", "light_rail", "subway", "monorail");
constexpr auto kSlowKinds = words("narrow_gauge", "preserved", "tram", "funicular", "miniature");
constexpr auto kOutOfUse = words("disused", "abandoned", "razed", "dismantled", "demolished", "removed",
                                 "destroyed", "construction", "proposed", "planned", "closed");
constexpr auto kWaySpeedKeys = words("maxspeed", "maxspeed:forward", "maxspeed:backward");
constexpr auto kBranchSpeedKeys = words("railway:maxspeed:straight", "railway:maxspeed:diverging");
constexpr double kWalkingKmh = 5;

std::string keyword(const osmium::OSMObject& object, std::string_view key) {
  return lower_case(osm_tag(object, key));
}

// A tag may have several values, as in "level_crossing;switch".
bool has_value(const osmium::OSMObject& object, std::string_view key,
               std::span<const std::string_view> values) {
  const std::string written = keyword(object, key);
  return std::ranges::any_of(xml::split(written, "; "),
                             [&](std::string_view one) { return contains(values, one); });
}

bool is_yes(std::string_view value) {
  return contains(words("yes", "true", "1"), value);
}

std::string tag_place(const osmium::OSMObject& object, std::string_view key) {
  return fmt::format("{} on {} {}", in_quotes(osm_tag(object, key)), osmium::item_type_to_name(object.type()),
                     object.id());
}

void remark_unreadable(const osmium::OSMObject& object, std::string_view key, Tally& remarks) {
  remarks.add(fmt::format("Did not use the tag {}, which gives no figure that can be read", key),
              tag_place(object, key));
}

void remark_unused(const osmium::OSMObject& object, std::span<const std::string_view> used, Tally& remarks) {
  for (const osmium::Tag& tag : object.tags()) {
    const std::string key = lower_case(tag.key());
    const auto has = [&](std::string_view part) { return key.find(part) != std::string::npos; };
    const bool bears = has("maxspeed") || key.ends_with(":speed") || has("incline") || key == "end_date";
    if (bears && !has("source") && !key.ends_with(":type") && !contains(used, key))
      remarks.add("Did not use the tag " + key, tag_place(object, key));
  }
}

// A number, perhaps with a decimal comma, and the unit after it.
std::pair<std::optional<double>, std::string_view> quantity_in(std::string_view text) {
  text = trimmed(text);
  const std::size_t end = std::min(text.find_first_not_of("+-0123456789.,"), text.size());
  std::string number(text.substr(0, end));
  std::ranges::replace(number, ',', '.');
  return {parse_number(number), trimmed(text.substr(end))};
}

// Values such as "80", "25 mph" or "60;40". Infinite if there is none.
Speed lowest_speed(const osmium::OSMObject& object, std::string_view key, Tally& remarks) {
  constexpr double kKmPerMile = 1.609344;
  constexpr double kKmPerSeaMile = 1.852;
  const std::string values = keyword(object, key);
  double lowest = kInfinity;
  for (const std::string_view value : xml::split(values, ";|")) {
    const auto [number, unit] = quantity_in(value);
    if (number > 0.0) {
      lowest = std::min(lowest, *number * (unit.starts_with("mph")  ? kKmPerMile
                                           : unit.starts_with("kn") ? kKmPerSeaMile
                                                                    : 1));
    } else if (unit == "walk") {
      lowest = std::min(lowest, kWalkingKmh);
      remarks.add(fmt::format("Took walking pace for {} km/h", kWalkingKmh), tag_place(object, key));
    } else if (unit != "none") {
      remark_unreadable(object, key, remarks);
    }
  }
  return from_kmh(lowest);
}

// Nothing for "up", or for a bare number, which could be in any unit.
std::optional<Gradient> gradient_in(std::string_view value) {
  const auto [number, unit] = quantity_in(value);
  if (!number || *number == 0) return number;
  if (unit == "%") return *number / 100;
  if (unit == "‰") return from_per_mille(*number);
  if (contains(words("°", "º", "deg"), unit) && std::abs(*number) < 90)
    return std::tan(*number * std::numbers::pi / 180);
  for (const std::string_view ratio : {":", "/", "in"}) {
    const auto run = unit.starts_with(ratio) ? parse_number(unit.substr(ratio.size())) : std::nullopt;
    if (run > 0.0) return *number / *run;
  }
  return std::nullopt;
}

Gradient incline_of(const osmium::Way& way, Tally& remarks) {
  const std::string value = keyword(way, "incline");
  if (value.empty() || value == "no") return 0;
  const std::optional<Gradient> gradient = gradient_in(value);
  if (gradient && std::abs(*gradient) <= 1) return *gradient;
  remark_unreadable(way, "incline", remarks);
  return 0;
}

Direction direction_in(std::string_view value) {
  if (is_yes(value) || value == "forward") return Direction::ab;
  return contains(words("-1", "reverse", "backward"), value) ? Direction::ba : Direction::both;
}

bool is_kind_of_track(std::string_view railway) {
  return contains(kMainKinds, railway) || contains(kSlowKinds, railway);
}

// As in railway=disused, disused=yes or disused:railway=rail. Empty if it is in use.
std::string_view state_out_of_use(const osmium::OSMObject& object) {
  const std::string railway = keyword(object, "railway");
  for (const std::string_view state : kOutOfUse) {
    // Track that was relaid to another gauge has both railway=rail and abandoned:railway=narrow_gauge.
    const std::string was = keyword(object, std::string(state) + ":railway");
    if (railway == state || is_yes(keyword(object, state)) ||
        (is_kind_of_track(was) && (railway.empty() || railway == was)))
      return state == "construction" ? "unfinished" : state;
  }
  for (const std::string_view key : {"status", "operational_status", "usage", "service"}) {
    if (const auto* state = std::ranges::find(kOutOfUse, keyword(object, key)); state != kOutOfUse.end())
      return *state;
  }
  return "";
}

Mode mode_of_track(std::string_view railway) {
  if (railway == "subway") return Mode::metro;
  if (railway == "tram") return Mode::tram;
  return contains(words("rail", "narrow_gauge", "preserved"), railway) ? Mode::train : Mode::other;
}

bool is_stop(const osmium::Node& node) {
  if (!state_out_of_use(node).empty()) return false;
  if (is_station(node) || has_value(node, "railway", words("stop", "tram_stop"))) return true;
  const bool only_buses =
      keyword(node, "bus") == "yes" && keyword(node, "train") != "yes" && keyword(node, "tram") != "yes";
  return keyword(node, "public_transport") == "stop_position" && !only_buses;
}

OsmNode::Kind kind_of(const osmium::Node& node) {
  using enum OsmNode::Kind;
  if (keyword(node, "railway:switch") == "single_slip") return single_slip;
  if (has_value(node, "railway", words("switch")) || !osm_tag(node, "railway:switch").empty()) return point;
  if (has_value(node, "railway", words("turntable", "traverser"))) return turntable;
  return has_value(node, "railway", words("crossing", "tram_crossing")) ? footpath : plain;
}

bool hints_at_crossing(const osmium::Tag& tag) {
  return lower_case(tag.key()).starts_with("crossing") || lower_case(tag.value()).ends_with("level_crossing");
}

}  // namespace

std::string_view osm_tag(const osmium::OSMObject& object, std::string_view key) {
  for (const osmium::Tag& one : object.tags()) {
    if (same_word(one.key(), key)) return trimmed(one.value());
  }
  return "";
}

std::optional<OsmWay> track_tagged(const osmium::Way& way, Tally& remarks) {
  const auto is_railways = [](const osmium::Tag& tag) { return lower_case(tag.key()).ends_with("railway"); };
  if (std::ranges::none_of(way.tags(), is_railways)) return std::nullopt;
  const std::string railway = keyword(way, "railway");
  OsmWay track{.id = way.id(),
               .name = std::string(osm_tag(way, "name")),
               .out_of_use = std::string(state_out_of_use(way))};
  if (!track.out_of_use.empty() && (railway.empty() || contains(kOutOfUse, railway))) return track;
  if (!is_kind_of_track(railway)) return std::nullopt;
  if (!track.out_of_use.empty()) return track;

  Speed speed = kInfinity;
  for (const std::string_view key : kWaySpeedKeys) speed = std::min(speed, lowest_speed(way, key, remarks));
  const bool siding = !osm_tag(way, "service").empty();
  const std::optional<double> gauge = quantity_in(osm_tag(way, "gauge")).first;
  track.rail = {
      .speeds = {{0, speed < kInfinity ? speed : 0}},
      .gradients = {{0, incline_of(way, remarks)}},
      .direction = direction_in(keyword(way, "oneway")),
      .usual_direction = direction_in(keyword(way, "railway:preferred_direction")),
      .siding = siding,
      .narrow_gauge = gauge ? is_narrow_gauge(*gauge) : contains(words("narrow_gauge", "miniature"), railway),
      .mode = mode_of_track(railway),
      .usual_speed = from_kmh(contains(kSlowKinds, railway) || siding ? 40 : 80)};
  remark_unused(way, words(kWaySpeedKeys[0], kWaySpeedKeys[1], kWaySpeedKeys[2], "incline"), remarks);
  return track;
}

OsmNode track_node_tagged(const osmium::Node& node, Tally& remarks) {
  OsmNode read{.kind = kind_of(node),
               .road = is_level_crossing(node),
               .fouling_mark = !contains(words("", "no"), osm_tag(node, "railway:signal:fouling_point")),
               .straight_speed = lowest_speed(node, kBranchSpeedKeys[0], remarks),
               .diverging_speed = lowest_speed(node, kBranchSpeedKeys[1], remarks)};
  if (is_stop(node)) {
    read.stop = osm_tag(node, "name");
  } else {
    read.name = osm_tag(node, osm_tag(node, "name").empty() ? "ref" : "name");
  }
  if (!read.road && read.kind != OsmNode::Kind::footpath &&
      std::ranges::any_of(node.tags(), hints_at_crossing))
    remarks.add("Made no level crossing of nodes that have a crossing's tags, but not railway=level_crossing",
                fmt::format("node {}", node.id()));
  remark_unused(node, kBranchSpeedKeys, remarks);
  return read;
}

bool is_station(const osmium::OSMObject& object) {
  return (has_value(object, "railway", words("station", "halt")) ||
          (keyword(object, "public_transport") == "station" && keyword(object, "train") == "yes")) &&
         state_out_of_use(object).empty();
}

bool is_level_crossing(const osmium::Node& node) {
  return has_value(node, "railway", words("level_crossing", "tram_level_crossing"));
}

bool is_road(const osmium::Way& way) {
  return !contains(
      words("", "footway", "path", "cycleway", "steps", "pedestrian", "bridleway", "platform", "proposed"),
      keyword(way, "highway"));
}

}  // namespace railmesh::importers
