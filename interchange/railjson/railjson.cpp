// OSRD's RailJSON: track sections, joined by switches whose type says which ports connect.

#include "interchange/railjson/railjson.hpp"
#include "formats/scenario_parts.hpp"

namespace railmesh::importers {
namespace {

using PortPairs = std::vector<std::pair<std::string, std::string>>;
using TrackIndex = NameIndex<std::size_t>;

std::map<std::string, PortPairs> switch_types(const yaml::Node& root) {
  std::map<std::string, PortPairs> types{
      {"link", {{"A", "B"}}},
      {"point_switch", {{"A", "B1"}, {"A", "B2"}}},
      {"crossing", {{"A1", "B1"}, {"A2", "B2"}}},
      {"single_slip_switch", {{"A1", "B1"}, {"A2", "B2"}, {"A1", "B2"}}},
      {"double_slip_switch", {{"A1", "B1"}, {"A2", "B2"}, {"A1", "B2"}, {"A2", "B1"}}}};
  for (const std::string_view key : {"switch_types", "extended_switch_types"}) {
    for (const yaml::Node& type : root.list(key)) {
      PortPairs pairs;
      for (const auto& [name, group] : type.map("groups")) {
        for (const yaml::Node& link : group.items())
          pairs.emplace_back(link.at("src").text(), link.at("dst").text());
      }
      types[lower_case(type.at("id").text())] = pairs;
    }
  }
  return types;
}

// Older versions wrap a reference as {id, type}.
yaml::Node reference(const yaml::Node& node) {
  return node.is_map() ? node.at("id") : node;
}

End read_endpoint(const yaml::Node& node, const TrackIndex& tracks) {
  const std::size_t rail = tracks[reference(node.at("track"))];
  return node.at("endpoint").one_of(words("BEGIN", "END")) == 0 ? start_of(rail) : end_of(rail);
}

Metres read_position(const yaml::Node& node) {
  return node.number(-kLongestRail, kLongestRail);
}

Rail read_track_section(const yaml::Node& node, TrackIndex& tracks) {
  Rail rail{.name = tracks.add(node.at("id")), .length = node.at("length").number(0, kLongestRail)};
  std::vector<Range> slopes;
  for (const yaml::Node& slope : node.list("slopes")) {
    slopes.push_back({read_position(slope.at("begin")), read_position(slope.at("end")),
                      read_gradient(slope.at("gradient"))});
  }
  rail.gradients = profile_of(slopes);
  std::vector<Coordinate> line;
  if (const auto geo = node.find("geo")) {
    for (const yaml::Node& point : geo->list("coordinates")) {
      const std::vector<yaml::Node> pair = point.items();
      if (pair.size() < 2) point.expected("[longitude, latitude]");
      line.push_back({pair[1].number(), pair[0].number()});
    }
  }
  // Generated networks put a track that has no geometry at (0, 0).
  if (!std::ranges::all_of(line, [&](Coordinate place) { return place == line.front(); }))
    set_shape(rail, line);
  return rail;
}

void read_switches(const yaml::Node& root, const TrackIndex& tracks, Survey& survey) {
  const std::map<std::string, PortPairs> types = switch_types(root);
  for (const yaml::Node& node : root.list("switches")) {
    const yaml::Node type_name = reference(node.at("switch_type"));
    const auto type = types.find(lower_case(type_name.text()));
    if (type == types.end()) {
      type_name.refuse(fmt::format(R"(unknown switch type {}; define it under "extended_switch_types")",
                                   in_quotes(type_name.text())));
    }
    const yaml::Node ports = node.at("ports");
    std::optional<End> first;
    for (const auto& [from, to] : type->second) {
      const End one = read_endpoint(ports.at(from), tracks);
      survey.passages.emplace_back(one, read_endpoint(ports.at(to), tracks));
      first = first.value_or(one);
      survey.same_place.emplace_back(*first, one);
    }
    if (first) survey.end_names[*first] = node.at("id").text();
  }
  for (const yaml::Node& link : root.list("track_section_links")) {
    survey.passages.emplace_back(read_endpoint(link.at("src"), tracks),
                                 read_endpoint(link.at("dst"), tracks));
  }
}

void read_speed_sections(const yaml::Node& root, const TrackIndex& tracks, Survey& survey) {
  std::map<std::size_t, std::vector<Range>> ranges;
  for (const yaml::Node& section : root.list("speed_sections")) {
    const auto id = section.find("id");
    const std::string name = id ? id->string() : fmt::format("the one in line {}", section.source().line);
    const auto limit = section.find("speed_limit");
    for (const auto& [tag, speed] : section.map("speed_limit_by_tag")) {
      if (speed.is_null()) continue;
      survey.remarks.add(
          "Did not use limits for only some kinds of train (speed_limit_by_tag); give those a max_speed",
          fmt::format("{:.0f} km/h for {} in {}", to_kmh(speed.number()), tag.text(), name));
    }
    if (!limit) continue;
    const std::string described = fmt::format("{:.0f} km/h in {}", to_kmh(limit->positive()), name);
    if (section.list("track_ranges").empty()) {
      survey.remarks.add("Did not use speed sections that have no track_ranges", described);
    } else if (!section.list("on_routes").empty()) {
      survey.remarks.add("Applied to all trains the limits that hold only on some routes (on_routes)",
                         described);
    }
    for (const yaml::Node& range : section.list("track_ranges")) {
      ranges[tracks[reference(range.at("track"))]].push_back(
          {read_position(range.at("begin")), read_position(range.at("end")), limit->positive()});
    }
  }
  for (const auto& [rail, list] : ranges) survey.rails[rail].speeds = profile_of(list);
}

std::string place_name(const yaml::Node& node) {
  const auto extensions = node.find("extensions");
  const auto identifier = extensions ? extensions->find("identifier") : std::nullopt;
  const auto name = identifier.value_or(node).find("name");
  return name && !trimmed(name->text()).empty() ? name->string() : node.at("id").string();
}

void read_places(const yaml::Node& root, const TrackIndex& tracks, Survey& survey) {
  for (const auto& [key, marks] :
       {std::pair("operational_points", &Rail::stops), std::pair("level_crossings", &Rail::crossings)}) {
    for (const yaml::Node& place : root.list(key)) {
      if (marks == &Rail::crossings && place.list("parts").empty())
        survey.remarks.add("Left out level crossings that have no parts on any track", place_name(place));
      for (const yaml::Node& part : place.list("parts")) {
        (survey.rails[tracks[reference(part.at("track"))]].*marks)
            .push_back({read_position(part.at("position")), place_name(place)});
      }
    }
  }
}

}  // namespace

Survey read_railjson(const std::string& text, const std::string& file) {
  const yaml::Document document(text, file);
  const yaml::Node root = document.root();
  if (root.find("elements")) root.refuse(R"(this is Overpass JSON; ask Overpass for XML, with "[out:xml]")");
  if (!root.find("track_sections")) {
    root.refuse(
        R"(this JSON has no "track_sections", so it is not RailJSON; give an OSRD infrastructure file)");
  }
  Survey survey{.credit = "From OSRD RailJSON data", .readable_names = true};
  TrackIndex tracks("track section", "track_sections");
  for (const yaml::Node& node : root.list("track_sections"))
    survey.rails.push_back(read_track_section(node, tracks));
  read_switches(root, tracks, survey);
  read_speed_sections(root, tracks, survey);
  read_places(root, tracks, survey);
  return survey;
}

}  // namespace railmesh::importers
