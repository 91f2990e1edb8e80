#pragma once

// What the operator does on a bad day. Every restriction is lifted again, so that the trains can still
// finish.

#include <span>

#include "domain/scenario.hpp"
#include "protocol/observer.hpp"
#include "simulator/world/random.hpp"

namespace railmesh::campaign {

// A train coming onto a segment, on a good day. Commands about then and there are those that matter.
struct Sighting {
  Seconds time = 0;
  TrainId train{};
  SegmentId segment{};
};

class SightingLog final : public Observer {
 public:
  void on_event(Seconds time, const Event& event) override;

  std::vector<Sighting> sightings;
};

// Adds commands within `window`, and those of the faults in `kinds` that could make the line forget or miss
// them.
void draw_commands(Scenario& day, std::span<const Sighting> sightings, std::span<const FaultKind> kinds,
                   Seconds window, simulator::Random& random);

}  // namespace railmesh::campaign
