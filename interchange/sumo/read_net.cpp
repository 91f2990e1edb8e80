// A SUMO network: one-way edges, of which a "bidi" pair is one track, and connections between them.

#include <fmt/format.h>

#include <cmath>
#include <unordered_map>

#include "formats/text.hpp"
#include "interchange/sumo/approach.hpp"
#include "interchange/sumo/read_net.hpp"
#include "interchange/survey/geography.hpp"
#include "interchange/survey/xml.hpp"

namespace railmesh::importers {
namespace {

bool carries_trains(pugi::xml_node lane) {
  const std::string allow = lower_case(xml::attribute(lane, "allow"));
  const std::string disallow = lower_case(xml::attribute(lane, "disallow"));
  if (!allow.empty()) {
    return std::ranges::any_of(xml::split(allow), [](std::string_view kind) {
      return kind.starts_with("rail") || kind == "tram" || kind == "subway";
    });
  }
  return contains(xml::split(disallow), "passenger") && !contains(xml::split(disallow), "rail");
}

// x, y and perhaps z; nothing if they are not numbers.
std::vector<double> numbers_in(std::string_view point) {
  std::vector<double> numbers;
  for (const std::string_view part : xml::split(point, ",")) {
    const std::optional<double> number = parse_number(part);
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

class SumoReader {
 public:
  SumoReader(const std::string& text, const std::string& file) : document_(text, file) {}

  Survey read() && {
    survey_.credit = "From a SUMO network";
    read_projection(xml::child(document_.root(), "location"));
    for (const pugi::xml_node edge : xml::children(document_.root(), "edge")) add_edge(edge);
    if (survey_.rails.empty()) {
      document_.refuse(document_.root(),
                       R"(no lane of this network is a railway; give the track allow="rail")");
    }
    junction_shares_.resize(2 * survey_.rails.size());
    for (const pugi::xml_node connection : xml::children(document_.root(), "connection"))
      add_connection(connection);
    for (std::size_t rail = 0; rail < survey_.rails.size(); ++rail) complete(rail);
    for (const pugi::xml_node junction : xml::children(document_.root(), "junction")) add_junction(junction);
    return std::move(survey_);
  }

 private:
  using Shape = std::vector<std::string_view>;  // its points, as written

  void read_projection(pugi::xml_node location) {
    const auto parameters = xml::split(xml::attribute(location, "projParameter"));
    const std::vector<double> offset = numbers_in(xml::attribute(location, "netOffset"));
    if (!contains(parameters, "+proj=utm") || offset.size() < 2) return;
    constexpr std::string_view kZone = "+zone=";
    for (const std::string_view parameter : parameters) {
      if (parameter.starts_with(kZone))
        zone_ =
            static_cast<int>(std::clamp(parse_number(parameter.substr(kZone.size())).value_or(0), 0.0, 60.0));
    }
    south_ = contains(parameters, "+south");
    offset_ = {offset[0], offset[1]};
    survey_.credit += "; if it was built from OpenStreetMap, © OpenStreetMap contributors, ODbL 1.0";
  }

  // The run along the rail that this edge is the other direction of, by name or by an identical shape.
  [[nodiscard]] std::optional<End> twin_of(pugi::xml_node edge, Shape shape) const {
    if (const auto twin = runs_.find(xml::attribute(edge, "bidi")); twin != runs_.end()) return twin->second;
    std::ranges::reverse(shape);
    const auto twin = by_shape_.find(shape);
    return twin == by_shape_.end() ? std::nullopt : std::optional(twin->second);
  }

  void add_edge(pugi::xml_node edge) {
    const std::vector<pugi::xml_node> lanes = xml::children(edge, "lane");
    if (same_word(xml::attribute(edge, "function"), "internal")) {
      for (const pugi::xml_node lane : lanes)
        inner_lengths_[xml::attribute(lane, "id")] = document_.number(lane, "length", 0, kLongestRail);
      return;
    }
    const auto lane = std::ranges::find_if(lanes, carries_trains);
    if (lane == lanes.end() || xml::attribute(edge, "type") == kSumoApproachType) return;
    const std::string_view id = xml::attribute(edge, "id");
    const Speed speed = document_.number(*lane, "speed", 0, 1e4);
    const Shape shape = xml::split(xml::attribute(*lane, "shape"));
    if (const std::optional<End> twin = twin_of(edge, shape)) {
      Rail& rail = survey_.rails[rail_of(*twin)];
      rail.direction = Direction::both;
      rail.speeds[0].value = std::min(rail.speeds[0].value, speed);
      runs_[id] = other_end(*twin);
      return;
    }
    runs_[id] = start_of(survey_.rails.size());
    if (!shape.empty()) by_shape_.emplace(shape, runs_[id]);
    legs_[xml::attribute(edge, "from")].push_back(start_of(survey_.rails.size()));
    legs_[xml::attribute(edge, "to")].push_back(end_of(survey_.rails.size()));
    lanes_.push_back(*lane);
    survey_.rails.push_back({.name = std::string(id),
                             .length = document_.number(*lane, "length", 0, kLongestRail),
                             .speeds = {{0, speed}},
                             .direction = Direction::ab});
  }

  void add_connection(pugi::xml_node connection) {
    const auto from = runs_.find(xml::attribute(connection, "from"));
    const auto to = runs_.find(xml::attribute(connection, "to"));
    if (from == runs_.end() || to == runs_.end() || same_word(xml::attribute(connection, "dir"), "t")) return;
    const End leaving = other_end(from->second);
    if (leaving == to->second) return;  // a reversal
    survey_.passages.emplace_back(leaving, to->second);
    if (const auto inner = inner_lengths_.find(xml::attribute(connection, "via"));
        inner != inner_lengths_.end()) {
      for (const End end : {leaving, to->second})
        junction_shares_[end] = std::max(junction_shares_[end], inner->second / 2);
    }
  }

  // An edge stops short of its junctions, so it takes half of the way through each.
  void complete(std::size_t index) {
    Rail& rail = survey_.rails[index];
    rail.length += junction_shares_[start_of(index)] + junction_shares_[end_of(index)];
    std::vector<Coordinate> line;
    std::vector<double> heights;
    for (const std::string_view point : xml::split(xml::attribute(lanes_[index], "shape"))) {
      const std::vector<double> numbers = numbers_in(point);
      if (numbers.size() < 2)
        document_.refuse(lanes_[index],
                         fmt::format("{} in this shape is not a point; write x,y", in_quotes(point)));
      if (zone_ > 0)
        line.push_back(from_utm({numbers[0] - offset_.east, numbers[1] - offset_.north}, zone_, south_));
      heights.push_back(numbers.size() > 2 ? numbers[2] : 0);
    }
    set_shape(rail, line);
    if (!heights.empty() && rail.length > 0)
      rail.gradients = {{0, (heights.back() - heights.front()) / rail.length}};
  }

  void add_junction(pugi::xml_node junction) {
    const std::string_view id = xml::attribute(junction, "id");
    const auto legs = legs_.find(id);
    if (legs == legs_.end()) return;
    // The two one-way tracks of a double line share their junctions without touching.
    const bool touching = std::ranges::all_of(
        legs->second, [&](End end) { return survey_.rails[rail_of(end)].direction == Direction::both; });
    for (const End end : legs->second) {
      Rail& rail = survey_.rails[rail_of(end)];
      if (touching) survey_.same_place.emplace_back(legs->second[0], end);
      if (same_word(xml::attribute(junction, "type"), "rail_crossing"))
        rail.crossings.push_back({is_start(end) ? 0 : rail.length, ""});
    }
  }

  xml::Document document_;
  Survey survey_;
  int zone_ = 0;  // of UTM; 0 if the network is only a drawing
  bool south_ = false;
  Offset offset_;
  std::unordered_map<std::string_view, End> runs_;  // by edge
  std::map<Shape, End> by_shape_;
  std::unordered_map<std::string_view, std::vector<End>> legs_;  // by junction
  std::unordered_map<std::string_view, Metres> inner_lengths_;
  std::vector<pugi::xml_node> lanes_;  // one for each rail
  std::vector<Metres> junction_shares_;
};

}  // namespace

Survey read_sumo_net(const std::string& text, const std::string& file) {
  return SumoReader(text, file).read();
}

}  // namespace railmesh::importers
