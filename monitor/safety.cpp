#include "monitor/safety.hpp"

#include <fmt/core.h>

namespace railmesh {
namespace {

constexpr Metres kTouching = 1e-3;
constexpr Speed kOverspeed = from_kmh(5);

}  // namespace

SafetyMonitor::SafetyMonitor(const Scenario& scenario)
    : scenario_(scenario),
      trains_(scenario.trains.size()),
      occupants_(scenario.network.segments.size()),
      points_(scenario.network.boxes.size(), Way{0}),
      roads_(scenario.network.boxes.size(), RoadState::open) {
  for (const Segment& segment : scenario.network.segments) directions_.push_back(segment.direction);
}

void SafetyMonitor::see(Seconds time, const Event& event, std::vector<Finding>& found) {
  std::visit(Overloaded{
                 [&](const TrainMoved& moved) { move(moved); },
                 [&](const PointMoved& point) {
                   points_[point.box] = point.lies;
                   for (const SegmentId branch : scenario_[point.box].branches()) {
                     for (const TrainId train : occupants_[branch]) check_points(trains_[train]);
                   }
                 },
                 [&](const RoadChanged& road) {
                   roads_[road.box] = road.state;
                   for (const Across& track : scenario_[road.box].across) {
                     for (const TrainId train : occupants_[track.segment]) check_roads(trains_[train]);
                   }
                 },
                 [&](const DirectionChanged& changed) { directions_[changed.segment] = changed.direction; },
                 [](const auto& /*nothing moves*/) {},
             },
             event);
  for (Finding& finding : fresh_) found.emplace_back(std::move(finding)).time = time;
  fresh_.clear();
}

void SafetyMonitor::move(const TrainMoved& moved) {
  TrainMoved& train = trains_[moved.train];
  if (train.segments != moved.segments) {
    for (const SegmentId segment : train.segments) std::erase(occupants_[segment], moved.train);
    for (const SegmentId segment : moved.segments) occupants_[segment].push_back(moved.train);
  }
  train = moved;
  if (train.segments.empty()) return;
  check_segments(train);
  check_points(train);
  check_roads(train);
}

void SafetyMonitor::check_segments(const TrainMoved& train) {
  const std::string& name = scenario_[train.train].name;
  for (const SegmentId id : train.segments) {
    const Segment& segment = scenario_[id];
    if (const TrainId first = occupants_[id].front(); first != train.train) {
      report("collision", fmt::format("{} and {} are both on {}", name, scenario_[first].name, segment.name),
             {train.train, first}, id);
    }
    if (train.speed > 0 && !allows(directions_[id], train.heading)) {
      report("direction", fmt::format("{} runs against the direction of {}", name, segment.name),
             {train.train}, id);
    }
    const Speed limit = std::min(segment.speed, scenario_.type_of(train.train).max_speed);
    if (train.speed > limit + kOverspeed) {
      report("overspeed",
             fmt::format("{} runs at {:.0f} km/h on {}, where its limit is {:.0f}", name, to_kmh(train.speed),
                         segment.name, to_kmh(limit)),
             {train.train}, id);
    }
  }
  const Segment& front = scenario_[train.segments.back()];
  const BoxId end = front.exit(train.heading);
  if (front.along(train.heading, train.head) > front.length + kTouching &&
      scenario_[end].shape() == Shape::dead_end) {
    report("derailment",
           fmt::format("{} has run past buffer stop {} on {}", name, scenario_[end].name, front.name),
           {train.train}, train.segments.back(), {end});
  }
}

void SafetyMonitor::check_points(const TrainMoved& train) {
  for (std::size_t i = 0; i + 1 < train.segments.size(); ++i) {
    const BoxId id = scenario_[train.segments[i]].exit(train.heading);
    const Box& box = scenario_[id];
    if (box.shape() != Shape::fork) continue;
    const std::optional<Way> lies = points_[id];
    if (lies && contains(train.segments, box.branches()[*lies])) continue;
    report("derailment",
           fmt::format("{} is on point {}, which {}", scenario_[train.train].name, box.name,
                       lies ? "lies against it" : "is moving"),
           {train.train}, train.segments[i], {id});
  }
}

void SafetyMonitor::check_roads(const TrainMoved& train) {
  Metres head =
      scenario_[train.segments.back()].along(train.heading, train.head);  // from each segment's entry
  for (std::size_t i = train.segments.size(); i-- > 0;) {
    const Segment& segment = scenario_[train.segments[i]];
    if (i + 1 < train.segments.size()) head += segment.length;
    for (const Road& road : segment.roads) {
      const Metres past = head - segment.along(train.heading, road.at) + kTouching;
      if (past < 0 || past > scenario_.type_of(train.train).length || roads_[road.box] == RoadState::closed)
        continue;
      report("crossing",
             fmt::format("{} is on crossing {} of {}, which is not closed", scenario_[train.train].name,
                         scenario_[road.box].name, segment.name),
             {train.train}, train.segments[i], {road.box});
    }
  }
}

void SafetyMonitor::report(std::string_view rule, std::string text, std::vector<TrainId> trains,
                           SegmentId segment, std::vector<BoxId> boxes) {
  if (!reported_.emplace(rule, trains, segment, boxes).second) return;
  fresh_.push_back({std::string(rule), std::move(text), {}, std::move(trains), {segment}, std::move(boxes)});
}

}  // namespace railmesh
