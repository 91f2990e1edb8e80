#pragma once

// The invariant monitor. It judges *safe* from the world's truth and *consistent* from what the
// controllers publish, and shares no decision code with them. It looks only at what changed.

#include <vector>

#include "domain/events.hpp"
#include "monitor/consistency.hpp"
#include "monitor/safety.hpp"

namespace railmesh {

class Monitor {
 public:
  // `skew` is how much later than one source's report another's may arrive: 0 in the simulator.
  Monitor(const Scenario& scenario, Seconds skew) : safety_(scenario), consistency_(scenario, skew) {}

  // Each source's reports come in its own order, but the sources need not be in step.
  void see(Seconds time, const Event& event) {
    safety_.see(time, event, found_);
    if (const auto* moved = std::get_if<TrainMoved>(&event)) consistency_.see(time, *moved);
  }
  void see(Seconds time, const BoxStatus& status) {
    see(time, status.box, status.commissioned, status.records);
  }
  void see(Seconds time, const TrainStatus& status) {
    see(time, status.train, status.commissioned && !status.retired, status.links);
  }

  // The same without the copy. Of a box's records, any that have not changed may be left out.
  void see(Seconds time, BoxId box, bool commissioned, std::span<const Record> records) {
    consistency_.see(time, box, commissioned, records);
  }
  void see(Seconds time, TrainId train, bool in_service, std::span<const Link> links) {
    consistency_.see(time, train, in_service, links);
  }

  // The violations since the last call. Each is reported once.
  [[nodiscard]] std::vector<Finding> judge(Seconds now) {
    consistency_.judge(now, found_);
    return std::exchange(found_, {});
  }

 private:
  SafetyMonitor safety_;
  ConsistencyMonitor consistency_;
  std::vector<Finding> found_;
};

}  // namespace railmesh
