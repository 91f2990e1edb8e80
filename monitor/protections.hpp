#pragma once

// *Protected*: trains keep to the operator's blocks, holds and temporary limits, and a closed road stays
// shut. These are judged by what the operator was told is in force, and not by what any controller remembers.

#include <map>
#include <span>

#include "domain/events.hpp"
#include "monitor/violations.hpp"
#include "protocol/status.hpp"

namespace railmesh {

class ProtectionMonitor {
 public:
  ProtectionMonitor(const Scenario& scenario, Violations& violations);

  void see(Seconds time, const Event& event);

  // A train that held a segment as it was blocked may use it until it lets go of it.
  void see(TrainId train, std::span<const Link> links);

 private:
  struct Hold {
    Seconds since = 0;
    Speed fastest = 0;  // until it should have begun to slow down
    bool has_stood = false;
  };

  struct Limit {
    Speed speed = 0;
    Seconds since = 0;

    // Those that had not heard it by then, and since when nothing has kept them from hearing.
    std::map<TrainId, Seconds> unheard;
  };

  void lift(const Commanded& command);
  void impose(Seconds time, const Commanded& command);
  void strike(Seconds time, const FaultChanged& fault);
  void check_blocks(const TrainMoved& moved);
  void check_hold(Seconds time, const TrainMoved& moved);
  void check_limits(Seconds time, const TrainMoved& moved);
  [[nodiscard]] Seconds binds_from(const Limit& limit, SegmentId segment, TrainId train) const;

  const Scenario& scenario_;
  Violations& violations_;
  Acceleration steepest_ = 0;  // the pull of gravity, on the line's worst gradient
  Table<TrainId, TrainMoved> trains_;
  std::map<SegmentId, std::vector<TrainId>> blocks_;  // with the trains that may still enter
  std::map<TrainId, Hold> holds_;
  std::map<SegmentId, Limit> limits_;
  std::set<BoxId> closed_;
  std::multiset<NodeId> ailing_;  // nodes that a fault keeps from speaking or hearing
  std::set<TrainId> reckless_;    // trains that have had such a driver
};

}  // namespace railmesh
