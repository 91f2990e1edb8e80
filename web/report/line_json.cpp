#include "web/report/line_json.hpp"

#include <nlohmann/json.hpp>

#include "protocol/status.hpp"
#include "web/diagram/axis.hpp"

namespace railmesh::web {
namespace {

using nlohmann::json;

json faults_for(const Scenario& scenario, NodeId node) {
  json kinds = json::array();
  for (std::size_t number = 0; number < kFaultKinds; ++number) {
    const auto kind = static_cast<FaultKind>(number);
    if (can_strike(kind, node, scenario.network)) kinds.push_back({name_of(kind), within_model(kind)});
  }
  return kinds;
}

json segment_json(const Segment& segment, Axis::Stretch stretch) {
  return {{"name", segment.name},
          {"length", segment.length},
          {"direction", index(segment.direction)},
          {"ends", {segment.a_box, segment.b_box}},
          {"axis", {stretch.a, stretch.b}}};
}

json box_json(const Scenario& scenario, const Axis& axis, BoxId id) {
  const Box& box = scenario[id];
  std::vector<SegmentId> across;
  for (const Across& road : box.across) across.push_back(road.segment);
  return {{"name", box.name},
          {"kind", name_of(box.kind)},
          {"a", box.a},
          {"b", box.b},
          {"across", across},
          {"axis", axis.boxes[id]},
          {"faults", faults_for(scenario, id)}};
}

// The timetable's departures as [time, place on the axis], if it has any but the first.
json timetable_json(const Scenario& scenario, const Axis& axis, const Train& train) {
  json points = json::array();
  for (const Stop& stop : train.stops) {
    if (stop.depart <= 0 || stop.platforms.empty()) continue;
    const Platform& platform = stop.platforms.front();
    const double share = platform.halt ? *platform.halt / scenario[platform.segment].length : 0.5;
    points.push_back({stop.depart, axis.at(platform.segment, share)});
  }
  if (points.empty()) return points;
  const Metres start = std::visit(Overloaded{[&](SegmentId segment) { return axis.at(segment, 0.5); },
                                             [&](BoxId portal) { return axis.boxes[portal]; }},
                                  train.start);
  points.insert(points.begin(), json{train.depart, start});
  return points;
}

json train_json(const Scenario& scenario, const Axis& axis, TrainId id) {
  const Train& train = scenario[id];
  std::vector<std::string_view> stops;
  for (const Stop& stop : train.stops) stops.emplace_back(stop.name);
  return {{"name", train.name},
          {"topSpeed", scenario.type_of(id).max_speed},
          {"stops", stops},
          {"repeats", train.repeat},
          {"timetable", timetable_json(scenario, axis, train)},
          {"faults", faults_for(scenario, id)}};
}

}  // namespace

std::string line_json(const Scenario& scenario, PageKind page_kind) {
  const Network& network = scenario.network;
  const Axis axis = axis_of(network);
  json line{{"segments", json::array()},    {"boxes", json::array()},
            {"trains", json::array()},      {"marks", json::array()},
            {"axis", {axis.from, axis.to}}, {"deployed", page_kind == PageKind::deployed_line},
            {"alarms", names(Alarm{})},     {"crossingModes", names(CrossingMode{})}};
  for (const SegmentId id : network.segments.ids())
    line["segments"].push_back(segment_json(network[id], axis.segments[id]));
  for (const BoxId id : network.boxes.ids()) line["boxes"].push_back(box_json(scenario, axis, id));
  for (const TrainId id : scenario.trains.ids()) line["trains"].push_back(train_json(scenario, axis, id));
  for (const Axis::Mark& mark : axis.marks) {
    line["marks"].push_back({{"name", mark.name}, {"at", mark.at}, {"minor", mark.minor}});
  }
  return line.dump(-1, ' ', false, json::error_handler_t::replace);
}

}  // namespace railmesh::web
