#pragma once

// Some commands stand for something that people do on the ground. The session sees to that for the
// commands in a scenario; this does for those that someone gives with `railmesh ctl`.

#include <map>
#include <set>

#include "simulator/run_context.hpp"

namespace railmesh::live {

class GroundStaff {
 public:
  // Announces lifted restrictions at once, before the node's outputs make use of them.
  void note(simulator::RunContext& context, const BoxStatus& status);
  void note(simulator::RunContext& context, const TrainStatus& status);
  void witness(const Event& event);

  // Announces new directions, and lifts withdrawn trains off the track.
  void act(simulator::RunContext& context);

 private:
  std::map<SegmentId, Direction> announced_;
  std::map<SegmentId, Direction> decided_;  // since the last act()
  std::set<TrainId> withdrawn_;
  std::map<BoxId, TrackRules> rules_;  // as last seen
  std::set<TrainId> held_;
  std::set<BoxId> closed_;
};

}  // namespace railmesh::live
