#include "monitor/safety.hpp"

#include <fmt/core.h>

namespace railmesh {
namespace {

constexpr Metres kTouching = 1e-3;
constexpr Seconds kLeastWarning = 27;

}  // namespace

SafetyMonitor::SafetyMonitor(const Scenario& scenario, Violations& violations)
    : scenario_(scenario),
      violations_(violations),
      trains_(scenario.trains.size()),
      occupants_(scenario.network.segments.size()),
      points_(scenario.network.boxes.size(), Way{0}),
      protected_by_(scenario.network.boxes.size()),
      foulers_(scenario.network.boxes.size()),
      roads_(scenario.network.boxes.size()) {
  for (const Segment& segment : scenario.network.segments) directions_.push_back(segment.direction);
  for (const BoxId box : scenario.network.boxes.ids()) {
    for (const Flank& flank : scenario[box].flanks) protected_by_[flank.point].push_back(box);
  }
}

void SafetyMonitor::see(Seconds time, const Event& event) {
  std::visit(Overloaded{
                 [&](const TrainMoved& moved) { move(time, moved); },
                 [&](const PointMoved& point) { throw_point(point); },
                 [&](const RoadChanged& road) {
                   roads_[road.box].state = road.state;
                   if (road.state == RoadState::warning) roads_[road.box].warned_since = time;
                   for (const Across& track : scenario_[road.box].across) {
                     for (const TrainId train : occupants_[track.segment]) check_roads(time, trains_[train]);
                   }
                 },
                 [&](const DirectionChanged& changed) { directions_[changed.segment] = changed.direction; },
                 [](const auto& /*nothing moves*/) {},
             },
             event);
}

void SafetyMonitor::move(Seconds time, const TrainMoved& moved) {
  TrainMoved& train = trains_[moved.train];
  for (const SegmentId id : train.segments) {
    for (const Heading heading : {Heading::ab, Heading::ba}) {
      for (const Fouling& zone : scenario_[id].fouling_at_entry(heading))
        std::erase_if(foulers_[zone.point], [&](const Fouler& one) { return one.train == moved.train; });
    }
  }
  if (train.segments != moved.segments) {
    for (const SegmentId segment : train.segments) std::erase(occupants_[segment], moved.train);
    for (const SegmentId segment : moved.segments) occupants_[segment].push_back(moved.train);
  }
  train = moved;
  if (train.segments.empty()) return;
  check_segments(train);
  check_points(train);
  check_fouling(train);
  check_roads(time, train);
}

void SafetyMonitor::throw_point(const PointMoved& point) {
  points_[point.box] = point.lies;
  const auto check_trains_on = [&](BoxId box) {
    for (const SegmentId branch : scenario_[box].branches()) {
      for (const TrainId train : occupants_[branch]) check_points(trains_[train]);
    }
  };
  check_trains_on(point.box);
  std::ranges::for_each(protected_by_[point.box], check_trains_on);
}

void SafetyMonitor::check_segments(const TrainMoved& train) {
  const std::string& name = scenario_[train.train].name;
  for (const SegmentId id : train.segments) {
    const Segment& segment = scenario_[id];
    if (const TrainId first = occupants_[id].front(); first != train.train) {
      violations_.report("collision",
                         fmt::format("{} and {} are both on {}", name, scenario_[first].name, segment.name),
                         {train.train, first}, id);
    }
    if (train.speed > 0 && !allows(directions_[id], train.heading)) {
      violations_.report("direction", fmt::format("{} runs against the direction of {}", name, segment.name),
                         {train.train}, id);
    }
    const Speed limit = std::min(segment.speed, scenario_.type_of(train.train).max_speed);
    if (train.speed > limit + kOverspeed) {
      violations_.report("overspeed",
                         fmt::format("{} runs at {:.0f} km/h on {}, where its limit is {:.0f}", name,
                                     to_kmh(train.speed), segment.name, to_kmh(limit)),
                         {train.train}, id);
    }
  }
  const Segment& front = scenario_[train.segments.back()];
  const BoxId end = front.exit(train.heading);
  if (front.along(train.heading, train.head) > front.length + kTouching &&
      scenario_[end].shape() == Shape::dead_end) {
    violations_.report(
        "derailment",
        fmt::format("{} has run past buffer stop {} on {}", name, scenario_[end].name, front.name),
        {train.train}, train.segments.back(), {end});
  }
}

void SafetyMonitor::check_points(const TrainMoved& train) {
  for (std::size_t i = 0; i + 1 < train.segments.size(); ++i) {
    const BoxId id = scenario_[train.segments[i]].exit(train.heading);
    const Box& box = scenario_[id];
    if (box.shape() != Shape::fork) continue;
    check_flanks(train, id, box.way_between(train.segments[i], train.segments[i + 1]), train.segments[i]);
    const std::optional<Way> lies = points_[id];
    if (lies && contains(train.segments, box.branches()[*lies])) continue;
    violations_.report("derailment",
                       fmt::format("{} is on point {}, which {}", scenario_[train.train].name, box.name,
                                   lies ? "lies against it" : "is moving"),
                       {train.train}, train.segments[i], {id});
  }
}

void SafetyMonitor::check_flanks(const TrainMoved& train, BoxId point, Way way, SegmentId segment) {
  for (const Flank& flank : scenario_[point].flanks) {
    if (flank.way != way || points_[flank.point] == flank.lies) continue;
    violations_.report(
        "flank",
        fmt::format("{} is on point {}, and point {} does not protect its flank", scenario_[train.train].name,
                    scenario_[point].name, scenario_[flank.point].name),
        {train.train}, segment, {point, flank.point});
  }
}

// An end that is exactly at a fouling point is about to be on the other side of it.
void SafetyMonitor::check_fouling(const TrainMoved& train) {
  const auto enter = [&](const Fouling& zone, SegmentId segment) {
    for (const Fouler& other : foulers_[zone.point]) {
      if (other.train == train.train || other.branch == zone.branch) continue;
      violations_.report(
          "fouling",
          fmt::format("{} and {} are both within the clearance of point {}", scenario_[train.train].name,
                      scenario_[other.train].name, scenario_[zone.point].name),
          {train.train, other.train}, segment, {zone.point});
    }
    foulers_[zone.point].push_back({train.train, zone.branch});
  };
  for_segments_under(scenario_, train, [&](SegmentId id, Metres head) {
    const Segment& segment = scenario_[id];
    const Metres rear = head - scenario_.type_of(train.train).length;
    for (const Fouling& zone : segment.fouling_at_entry(train.heading)) {
      if (rear + kTouching < zone.length) enter(zone, id);
    }
    for (const Fouling& zone : segment.fouling_at_exit(train.heading)) {
      if (head + kTouching > segment.length - zone.length) enter(zone, id);
    }
  });
}

void SafetyMonitor::check_roads(Seconds time, const TrainMoved& train) {
  for_segments_under(scenario_, train, [&](SegmentId id, Metres head) {
    const Segment& segment = scenario_[id];
    for (const Road& road : segment.roads) {
      const Metres past = head - segment.along(train.heading, road.at) + kTouching;
      const RoadView& view = roads_[road.box];
      const Seconds warning = time - view.warned_since;
      if (past < 0 || past > scenario_.type_of(train.train).length ||
          (view.state == RoadState::closed && warning >= kLeastWarning))
        continue;
      violations_.report("crossing",
                         fmt::format("{} is on crossing {} of {}, which {}", scenario_[train.train].name,
                                     scenario_[road.box].name, segment.name,
                                     view.state == RoadState::closed
                                         ? fmt::format("has given only {:.0f} s of warning", warning)
                                         : "is not closed"),
                         {train.train}, id, {road.box});
    }
  });
}

}  // namespace railmesh
