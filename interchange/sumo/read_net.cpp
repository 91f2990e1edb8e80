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

bool carries_cars(pugi::xml_node lane) {
  const auto allowed = xml::split(xml::attribute(lane, "allow"));
  return allowed.empty() ? !contains(xml::split(xml::attribute(lane, "disallow")), "passenger")
                         : contains(allowed, "passenger") || contains(allowed, "bus");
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

// netconvert keeps OpenStreetMap's tag in the edge's type, as in "railway.disused|usage.branch".
bool has_type(pugi::xml_node edge, std::string_view railway) {
  return contains(xml::split(xml::attribute(edge, "type"), "|"), "railway." + std::string(railway));
}

// From the heights of a lane's points, which are spread over `length`.
Profile gradients_along(const std::vector<std::vector<double>>& points, Metres length) {
  const auto height = [&](std::size_t i) { return points[i].size() > 2 ? points[i][2] : 0; };
  Profile profile;
  Metres run = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const Metres step = std::hypot(points[i][0] - points[i - 1][0], points[i][1] - points[i - 1][1]);
    if (step > 0) profile.push_back({run, (height(i) - height(i - 1)) / step});
    run += step;
  }
  for (Change& change : profile)
    change = {change.at * length / run, length > 0 ? change.value * run / length : 0};
  return profile;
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
    add_turn_limits();
    const std::vector<pugi::xml_node> junctions = xml::children(document_.root(), "junction");
    for (const pugi::xml_node junction : junctions) junctions_[xml::attribute(junction, "id")] = junction;
    for (std::size_t rail = 0; rail < survey_.rails.size(); ++rail) complete(rail);
    for (const pugi::xml_node junction : junctions) add_junction(junction);
    for (const pugi::xml_node type : xml::children(document_.root(), "type")) remark_restrictions(type);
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
      for (const pugi::xml_node lane : lanes) inner_lanes_[xml::attribute(lane, "id")] = lane;
      return;
    }
    const auto lane = std::ranges::find_if(lanes, carries_trains);
    if (lane == lanes.end() && std::ranges::any_of(lanes, carries_cars))
      road_junctions_.insert({xml::attribute(edge, "from"), xml::attribute(edge, "to")});
    if (lane == lanes.end() || xml::attribute(edge, "type") == kSumoApproachType) return;
    const std::string_view id = xml::attribute(edge, "id");
    Speed speed = kInfinity;
    for (const pugi::xml_node one : lanes | std::views::filter(carries_trains))
      speed = std::min(speed, document_.number(one, "speed", 0, 1e4));
    rail_types_.insert(xml::attribute(edge, "type"));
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
    for (const std::string_view state : {"disused", "abandoned", "razed", "construction", "proposed"}) {
      if (has_type(edge, state))
        survey_.out_of_use[survey_.rails.size()] = state == "construction" ? "unfinished" : state;
    }
    survey_.rails.push_back({.name = std::string(id),
                             .length = document_.number(*lane, "length", 0, kLongestRail),
                             .speeds = {{0, speed}},
                             .direction = Direction::ab,
                             .narrow_gauge = has_type(edge, "narrow_gauge"),
                             .mode = has_type(edge, "subway") ? Mode::metro
                                     : has_type(edge, "tram") ? Mode::tram
                                     : has_type(edge, "rail") ? Mode::train
                                                              : Mode::other});
  }

  void add_connection(pugi::xml_node connection) {
    const auto from = runs_.find(xml::attribute(connection, "from"));
    const auto to = runs_.find(xml::attribute(connection, "to"));
    if (from == runs_.end() || to == runs_.end() || same_word(xml::attribute(connection, "dir"), "t")) return;
    const End leaving = other_end(from->second);
    if (leaving == to->second) return;  // a reversal
    survey_.passages.emplace_back(leaving, to->second);
    const auto inner = inner_lanes_.find(xml::attribute(connection, "via"));
    const pugi::xml_node lane = inner == inner_lanes_.end() ? pugi::xml_node() : inner->second;
    const Metres share = document_.find_number(lane, "length", 0, kLongestRail).value_or(0) / 2;
    const Speed speed = document_.find_number(lane.empty() ? connection : lane, "speed", 0, 1e4).value_or(0);
    const auto limit_of = [&](End end) { return survey_.rails[rail_of(end)].speeds[0].value; };
    for (const End end : {leaving, to->second}) {
      junction_shares_[end] = std::max(junction_shares_[end], share);
      if (speed > 0 && speed < std::min(limit_of(leaving), limit_of(to->second)))
        slow_turns_.push_back({end, speed});
    }
  }

  // A turn's limit goes on its branch, so that the toe stays fast for trains that take the other.
  void add_turn_limits() {
    std::map<End, std::set<End>> beyond;
    for (const auto& [one, other] : survey_.passages) {
      beyond[one].insert(other);
      beyond[other].insert(one);
    }
    for (const BranchLimit& limit : slow_turns_) {
      const std::set<End>& others = beyond[limit.branch];
      const bool is_toe =
          others.size() > 1 && std::ranges::all_of(others, [&](End end) { return beyond[end].size() == 1; });
      if (!is_toe) survey_.branch_limits.push_back(limit);
    }
  }

  // An edge stops short of its junctions, so it takes half of the way through each.
  void complete(std::size_t index) {
    Rail& rail = survey_.rails[index];
    rail.length += junction_shares_[start_of(index)] + junction_shares_[end_of(index)];
    std::vector<std::vector<double>> points;
    for (const std::string_view point : xml::split(xml::attribute(lanes_[index], "shape"))) {
      if (points.emplace_back(numbers_in(point)).size() < 2)
        document_.refuse(lanes_[index],
                         fmt::format("{} in this shape is not a point; write x,y", in_quotes(point)));
    }
    rail.gradients = gradients_along(points, rail.length);
    if (zone_ == 0 || points.empty()) return;
    for (const End end : {start_of(index), end_of(index)}) {
      if (junction_shares_[end] == 0) continue;
      const pugi::xml_node junction =
          junctions_[xml::attribute(lanes_[index].parent(), is_start(end) ? "from" : "to")];
      const auto x = parse_number(xml::attribute(junction, "x"));
      const auto y = parse_number(xml::attribute(junction, "y"));
      if (x && y) points.insert(is_start(end) ? points.begin() : points.end(), {*x, *y});
    }
    std::vector<Coordinate> line;
    line.reserve(points.size());
    for (const std::vector<double>& point : points)
      line.push_back(from_utm({point[0] - offset_.east, point[1] - offset_.north}, zone_, south_));
    set_shape(rail, line);
  }

  void add_junction(pugi::xml_node junction) {
    const std::string_view id = xml::attribute(junction, "id");
    const auto legs = legs_.find(id);
    if (legs == legs_.end()) return;
    const bool is_crossing = same_word(xml::attribute(junction, "type"), "rail_crossing");
    // The two one-way tracks of a double line share their junctions without touching.
    const bool touching = std::ranges::all_of(
        legs->second, [&](End end) { return survey_.rails[rail_of(end)].direction == Direction::both; });
    for (const End end : legs->second) {
      Rail& rail = survey_.rails[rail_of(end)];
      if (touching) survey_.same_place.emplace_back(legs->second[0], end);
      if (is_crossing) rail.crossings.push_back({is_start(end) ? 0 : rail.length, ""});
    }
    if (!is_crossing && road_junctions_.contains(id))
      survey_.remarks.add(
          "Made no level crossing where a road meets the track at a junction that is no rail_crossing",
          std::string(id));
  }

  void remark_restrictions(pugi::xml_node type) {
    if (!rail_types_.contains(xml::attribute(type, "id"))) return;
    for (const pugi::xml_node limit : xml::children(type, "restriction")) {
      survey_.remarks.add("Did not use limits for only some classes of vehicle (<restriction>)",
                          fmt::format("{} m/s for {} on {}", xml::attribute(limit, "speed"),
                                      xml::attribute(limit, "vClass"), xml::attribute(type, "id")));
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
  std::unordered_map<std::string_view, pugi::xml_node> inner_lanes_;
  std::unordered_map<std::string_view, pugi::xml_node> junctions_;
  std::set<std::string_view> road_junctions_;
  std::set<std::string_view> rail_types_;
  std::vector<pugi::xml_node> lanes_;  // one for each rail
  std::vector<Metres> junction_shares_;
  std::vector<BranchLimit> slow_turns_;
};

}  // namespace

Survey read_sumo_net(const std::string& text, const std::string& file) {
  return SumoReader(text, file).read();
}

}  // namespace railmesh::importers
