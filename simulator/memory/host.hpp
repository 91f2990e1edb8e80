#pragma once

// The board that a controller runs on in `sim`: its clock, its disk, and what can go wrong with them.

#include <limits>

#include "simulator/board_clock.hpp"
#include "simulator/stage.hpp"

namespace railmesh::simulator {

class Host {
 public:
  Host(Stage& stage, NodeId node);
  virtual ~Host() = default;

  void power_on();
  void strike(const Fault& fault, bool active);

  // A new reading, or a timer.
  void sense() {
    if (running()) tick();
  }

  [[nodiscard]] bool running() const { return up_ && !ailments_.has(FaultKind::pause); }

  // A frozen node finds its messages waiting when it thaws.
  template <typename Take>
  void deliver(Take take) {
    if (!up_) return;
    if (running()) return take();
    if (backlog_.size() < kBacklog) backlog_.emplace_back(std::move(take));
  }

 protected:
  virtual void boot() = 0;
  virtual void tick() = 0;
  virtual void fall_silent() {}

  // Ends the controller. Its disk keeps the durable state of now, or else of before the present step.
  virtual void shut_down(bool last_save_lost) = 0;
  virtual void erase_disk() = 0;

  // Whether the coming step may lose its save, so that the state before it must be kept.
  [[nodiscard]] bool at_risk() const {
    return effects_left_ != kImmortal || ailments_.has(FaultKind::disk_full);
  }

  // One of these comes before each effect, and returns false if the node has died instead.
  bool may_save();
  bool may_act();
  void end_step(bool had_effects);

  void wake_at(Seconds monotonic);
  void publish(Alarms alarms);
  [[nodiscard]] Seconds monotonic() const { return clock_.monotonic(stage_.agenda.now()); }
  [[nodiscard]] Seconds timetable() const { return clock_.timetable(stage_.agenda.now()); }

  Stage& stage_;

 private:
  static constexpr std::size_t kBacklog = 64;
  static constexpr unsigned kImmortal = std::numeric_limits<unsigned>::max();

  void die(bool last_save_lost);

  NodeId node_;
  Random random_;
  Ailments ailments_;
  bool up_ = false;
  unsigned effects_left_ = kImmortal;
  Alarms alarms_;
  std::vector<Agenda::Task> backlog_;
  BoardClock clock_;
  Reminder timer_;
};

}  // namespace railmesh::simulator
