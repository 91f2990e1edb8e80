#pragma once

// *Safe*, judged from where the trains really are.

#include <set>
#include <string_view>
#include <tuple>
#include <vector>

#include "domain/events.hpp"
#include "domain/scenario.hpp"

namespace railmesh {

class SafetyMonitor {
 public:
  explicit SafetyMonitor(const Scenario& scenario);

  // Appends what the event has newly broken.
  void see(Seconds time, const Event& event, std::vector<Finding>& found);

 private:
  void move(const TrainMoved& moved);
  void check_segments(const TrainMoved& train);
  void check_points(const TrainMoved& train);
  void check_roads(const TrainMoved& train);
  void report(std::string_view rule, std::string text, std::vector<TrainId> trains, SegmentId segment,
              std::vector<BoxId> boxes = {});

  const Scenario& scenario_;
  Table<TrainId, TrainMoved> trains_;
  Table<SegmentId, std::vector<TrainId>> occupants_;
  Table<SegmentId, Direction> directions_;
  Table<BoxId, std::optional<Way>> points_;
  Table<BoxId, RoadState> roads_;
  std::set<std::tuple<std::string_view, std::vector<TrainId>, SegmentId, std::vector<BoxId>>> reported_;
  std::vector<Finding> fresh_;
};

}  // namespace railmesh
