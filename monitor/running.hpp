#pragma once

// *As planned*: trains take a segment in its planned order, call where their stops are, and stay for the
// dwell.

#include <map>

#include "domain/events.hpp"
#include "domain/scenario.hpp"
#include "monitor/violations.hpp"

namespace railmesh {

class RunningMonitor {
 public:
  RunningMonitor(const Scenario& scenario, Violations& violations);

  void see(Seconds time, const Event& event);

 private:
  // A train that reverses may enter a segment twice in one visit. So it has made at most `entries` visits,
  // and at least `turns`: the entries that followed another train's.
  struct Count {
    std::uint32_t entries = 0;
    std::uint32_t turns = 0;
  };
  struct Order {
    std::vector<TrainId> trains;
    std::map<TrainId, Count> counts;
    std::optional<TrainId> last;
  };

  void enter(TrainId train, SegmentId segment, Order& order);
  void arrive(const Called& call);
  void depart(Seconds time, const Called& call);

  const Scenario& scenario_;
  Violations& violations_;
  Table<TrainId, TrainMoved> trains_;
  Table<TrainId, Seconds> arrived_;
  std::map<SegmentId, Order> orders_;
  std::set<TrainId> gone_;  // through a portal, or withdrawn
};

}  // namespace railmesh
