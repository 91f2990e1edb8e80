#pragma once

// One train of the world: its driver, its brakes and its instruments.

#include "simulator/world/body.hpp"
#include "simulator/world/motion.hpp"

namespace railmesh::simulator {

class Vehicle {
 public:
  Vehicle(Surroundings& surroundings, std::deque<Trackside>& boxes, TrainId id, const Placement& placement);

  void start();
  void command(const TrainOutputs& outputs);
  void silence();
  void strike(FaultKind kind, bool active);
  void remove();

  // All of these are as of now, also between events.
  [[nodiscard]] TrainReading reading() const;
  [[nodiscard]] TrainMoved position() const;
  [[nodiscard]] Speed speed() const;
  [[nodiscard]] Metres distance() const;  // run on the line
  [[nodiscard]] Seconds last_moved() const { return speed_ > 0 || acceleration_ > 0 ? now() : last_moved_; }

  [[nodiscard]] Body::Presence presence() const { return body_.presence(); }
  [[nodiscard]] std::uint32_t calls() const { return calls_; }

  // When the timetable and the dwell let it go on.
  [[nodiscard]] Seconds ready_at() const;

  // It has made its last stop, or has left the line.
  [[nodiscard]] std::optional<Seconds> finished_at() const { return finished_at_; }

 private:
  [[nodiscard]] Seconds now() const { return surroundings_.agenda.now(); }
  [[nodiscard]] const Train& train() const { return surroundings_.scenario[id_]; }
  [[nodiscard]] Metres run_since_update() const;
  [[nodiscard]] Seconds departure() const {
    return std::max(train().depart, train().departure_after(calls_));
  }
  [[nodiscard]] Move choose_move(Seconds& look_again) const;
  [[nodiscard]] double odometer_rate() const { return rolls_back_ ? -scale_ : scale_; }
  void catch_up();
  void roll_away_if_due();
  void arrive();
  void depart();
  void on_time();
  void proceed(Passing passing, bool tell_computer);

  Surroundings& surroundings_;
  TrainId id_;
  const TrainType& type_;
  Body body_;
  ActiveFaults faults_;

  Seconds updated_ = 0;  // the time of the figures below
  Speed speed_ = 0;
  Acceleration acceleration_ = 0;
  Metres distance_ = 0;
  Metres odometer_ = 0;
  double scale_ = 1;
  std::optional<BeaconSighting> beacon_;

  TrainOutputs outputs_;
  Metres watch_fires_at_ = kInfinity;  // on the odometer
  Seconds watchdog_ = kInfinity;
  Seconds brake_commanded_ = 0;  // infinite while the emergency brake is off

  std::uint32_t calls_ = 0;
  bool at_stop_ = false;
  bool lifted_off_ = false;
  bool due_to_roll_ = false;  // as soon as it stands with its emergency brake off
  bool rolls_back_ = false;   // the body is reversed meanwhile
  Seconds arrived_ = 0;
  Seconds last_moved_ = 0;
  std::optional<Seconds> finished_at_;
  Reminder reminder_;
};

}  // namespace railmesh::simulator
