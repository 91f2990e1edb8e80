#pragma once

// What the parts of the world share.

#include <array>

#include "domain/beacons.hpp"
#include "domain/events.hpp"
#include "domain/scenario.hpp"
#include "simulator/world/agenda.hpp"
#include "simulator/world/random.hpp"

namespace railmesh::simulator {

class WorldListener {
 public:
  virtual ~WorldListener() = default;
  virtual void happened(const Event& event) = 0;

  // There is a new reading. The listener may command the world from here.
  virtual void sensed(BoxId box) = 0;
  virtual void sensed(TrainId train) = 0;
};

struct Surroundings {
  const Scenario& scenario;
  const Beacons& beacons;
  Agenda& agenda;
  WorldListener& listener;
  Random random;
};

// The faults that one thing has at present. Several of a kind may overlap.
class ActiveFaults {
 public:
  void set(FaultKind kind, bool active) { counts_[index(kind)] += active ? 1 : -1; }
  [[nodiscard]] bool has(FaultKind kind) const { return counts_[index(kind)] > 0; }

 private:
  std::array<int, kFaultKinds> counts_{};
};

}  // namespace railmesh::simulator
