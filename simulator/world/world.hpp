#pragma once

// The simulated railway: trains, drivers, points, barriers and sensors. It obeys physics and commands and
// knows nothing of reservations, so a train that is told to go, goes, and collides if that was wrong.

#include <deque>
#include <optional>

#include "domain/events.hpp"
#include "domain/scenario.hpp"
#include "simulator/world/agenda.hpp"
#include "simulator/world/trackside.hpp"
#include "simulator/world/vehicle.hpp"

namespace railmesh::simulator {

class World {
 public:
  // `starts` says where each train stands, or that it waits outside its portal.
  World(const Scenario& scenario, const Beacons& beacons, const Table<TrainId, Placement>& starts,
        std::uint64_t seed, Agenda& agenda, WorldListener& listener);

  // Announces where everything is at time 0.
  void start();

  [[nodiscard]] BoxReading read(BoxId box) const { return boxes_[index(box)].reading(); }
  [[nodiscard]] TrainReading read(TrainId train) const { return trains_[index(train)].reading(); }

  // Outputs take effect at once, so a reading taken next reflects them.
  void command(BoxId box, const BoxOutputs& outputs) { boxes_[index(box)].command(outputs); }
  void command(TrainId train, const TrainOutputs& outputs) { trains_[index(train)].command(outputs); }

  // The train's computer has fallen silent. Unless a command comes first, the train's watchdog brakes it.
  void silence(TrainId train) { trains_[index(train)].silence(); }

  // A fault of the field begins or ends. Returns false for a fault of a controller, which is not the world's.
  bool strike(const Fault& fault, bool active);

  // Lifts a train off the track.
  void remove(TrainId train) { trains_[index(train)].remove(); }

  [[nodiscard]] const Vehicle& operator[](TrainId train) const { return trains_[index(train)]; }
  [[nodiscard]] const Trackside& operator[](BoxId box) const { return boxes_[index(box)]; }

 private:
  Surroundings surroundings_;
  std::deque<Trackside> boxes_;
  std::deque<Vehicle> trains_;
};

}  // namespace railmesh::simulator
