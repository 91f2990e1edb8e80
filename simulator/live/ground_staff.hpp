#pragma once

// Some commands stand for something that people do on the ground. The session sees to that for the
// commands in a scenario; this does for those that someone gives with `railmesh ctl`.

#include <map>
#include <set>

#include "simulator/run_context.hpp"

namespace railmesh::live {

class GroundStaff {
 public:
  void note(const Scenario& scenario, const BoxStatus& status);
  void witness(const Event& event);

  // Announces new directions, and lifts withdrawn trains off the track.
  void act(simulator::RunContext& context);

 private:
  std::map<SegmentId, Direction> announced_;
  std::map<SegmentId, Direction> decided_;  // since the last act()
  std::set<TrainId> withdrawn_;
};

}  // namespace railmesh::live
