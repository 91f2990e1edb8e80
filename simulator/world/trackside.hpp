#pragma once

// The equipment at one box: its sensors, and its point or its barriers.

#include "simulator/world/surroundings.hpp"

namespace railmesh::simulator {

class Trackside {
 public:
  Trackside(Surroundings& surroundings, BoxId id);

  [[nodiscard]] BoxReading reading() const;
  void command(const BoxOutputs& outputs);
  void strike(FaultKind kind, bool active);

  // A train comes onto a sensor, or goes off it having made +1, 0 or -1 passages from A to B.
  void cover(Way way) { ++trains_on_[way]; }
  void uncover(Way way, int passages);

  // Shuts the road at once, under a train that stands on it when the run begins.
  void start_closed();

  [[nodiscard]] Way bound_for() const { return bound_for_; }
  [[nodiscard]] RoadState road() const { return road_; }

 private:
  void obey();
  void throw_point(Way way);
  void set_road(RoadState state);
  void finish_moving();

  Surroundings& surroundings_;
  BoxId id_;
  Mechanism mechanism_;
  BoxOutputs outputs_;
  ActiveFaults faults_;
  PerWay<std::uint16_t> counts_{};
  PerWay<int> trains_on_{};
  std::optional<Way> lies_ = Way{0};
  Way bound_for_{};
  RoadState road_ = RoadState::open;
  bool jammed_ = false;  // a movement was due to finish, and could not
  Reminder movement_;
};

}  // namespace railmesh::simulator
