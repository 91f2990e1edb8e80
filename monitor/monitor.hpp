#pragma once

// The invariant monitor. It judges *safe*, *protected* and *as planned* from the world's truth, and
// *consistent* from what the controllers publish. It shares no decision code with them, and looks only at
// what changed.

#include <vector>

#include "domain/events.hpp"
#include "monitor/consistency.hpp"
#include "monitor/protections.hpp"
#include "monitor/running.hpp"
#include "monitor/safety.hpp"

namespace railmesh {

class Monitor {
 public:
  // `skew` is how much later than one source's report another's may arrive: 0 in the simulator.
  Monitor(const Scenario& scenario, Seconds skew)
      : safety_(scenario, violations_),
        protections_(scenario, violations_),
        running_(scenario, violations_),
        consistency_(scenario, skew) {}
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;

  // Each source's reports come in its own order, but the sources need not be in step.
  void see(Seconds time, const Event& event) {
    violations_.at(time);
    safety_.see(time, event);
    protections_.see(time, event);
    running_.see(time, event);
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
    if (in_service) protections_.see(train, links);
    consistency_.see(time, train, in_service, links);
  }

  // The violations since the last call. Each is reported once.
  [[nodiscard]] std::vector<Finding> judge(Seconds now) {
    consistency_.judge(now, violations_.found);
    return std::exchange(violations_.found, {});
  }

 private:
  Violations violations_;
  SafetyMonitor safety_;
  ProtectionMonitor protections_;
  RunningMonitor running_;
  ConsistencyMonitor consistency_;
};

}  // namespace railmesh
