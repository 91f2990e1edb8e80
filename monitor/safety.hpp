#pragma once

// *Safe*, judged from where the trains really are, and how the points and barriers really lie.

#include <vector>

#include "domain/events.hpp"
#include "domain/scenario.hpp"
#include "monitor/violations.hpp"

namespace railmesh {

// A train is too fast once it is this far above a limit.
inline constexpr Speed kOverspeed = from_kmh(5);

// Calls `use` with each segment under a train, and the place of its front in metres from where it entered
// that one.
template <typename Use>
void for_segments_under(const Scenario& scenario, const TrainMoved& train, Use use) {
  Metres head = 0;
  for (std::size_t i = train.segments.size(); i-- > 0;) {
    const Segment& segment = scenario[train.segments[i]];
    head = i + 1 == train.segments.size() ? segment.along(train.heading, train.head) : head + segment.length;
    use(train.segments[i], head);
  }
}

class SafetyMonitor {
 public:
  SafetyMonitor(const Scenario& scenario, Violations& violations);

  void see(Seconds time, const Event& event);

 private:
  struct RoadView {
    RoadState state = RoadState::open;
    Seconds warned_since = -kInfinity;
  };

  // A train within a point's clearance.
  struct Fouler {
    TrainId train{};
    Way branch{};
  };

  void move(Seconds time, const TrainMoved& moved);
  void throw_point(const PointMoved& point);
  void check_segments(const TrainMoved& train);
  void check_points(const TrainMoved& train);
  void check_flanks(const TrainMoved& train, BoxId point, Way way, SegmentId segment);
  void check_fouling(const TrainMoved& train);
  void check_roads(Seconds time, const TrainMoved& train);

  const Scenario& scenario_;
  Violations& violations_;
  Table<TrainId, TrainMoved> trains_;
  Table<SegmentId, std::vector<TrainId>> occupants_;
  Table<SegmentId, Direction> directions_;
  Table<BoxId, std::optional<Way>> points_;
  Table<BoxId, std::vector<BoxId>> protected_by_;  // the points whose flank each point guards
  Table<BoxId, std::vector<Fouler>> foulers_;
  Table<BoxId, RoadView> roads_;
};

}  // namespace railmesh
