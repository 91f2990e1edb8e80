#pragma once

// The board that a controller runs on in `sim`: its clock, its disk, and what can go wrong with them.

#include <limits>

#include "monitor/monitor.hpp"
#include "protocol/effects.hpp"
#include "simulator/board_clock.hpp"
#include "simulator/run_context.hpp"

namespace railmesh::simulator {

// What a node's effects reach, beside the world.
class Outside {
 public:
  virtual ~Outside() = default;
  virtual void transmit(const Request& request) = 0;
  virtual void transmit(const Reply& reply) = 0;

  // It is told of what a node has saved, before anything follows from that.
  virtual Monitor& monitor() = 0;
};

class Board {
 public:
  Board(RunContext& context, Outside& outside, NodeId node);
  virtual ~Board() = default;

  void power_on();
  void strike(const Fault& fault, bool active);

  // A new reading, or a timer.
  void sense() {
    if (running()) tick();
  }

  [[nodiscard]] bool running() const { return up_ && !faults_.has(FaultKind::pause); }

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
    return effects_left_ != kImmortal || faults_.has(FaultKind::disk_full);
  }

  // Carries out one step's effects, any of which the board may die in place of. `acts` says whether setting
  // the outputs counts as an effect. Returns whether the board still runs.
  template <typename Effects, typename Saved, typename Act>
  bool carry_out(const Effects& effects, bool acts, Saved saved, Act act) {
    const auto unless_dead = [](bool alive, const auto& effect) {
      if (alive) effect();
      return alive;
    };
    save_act_speak(
        effects, [&] { return unless_dead(may_save(), saved); },
        [&] { return unless_dead(!acts || may_act(), act); },
        [&](const auto& message) { return unless_dead(may_act(), [&] { outside_.transmit(message); }); });
    const bool had_effects = effects.save || acts || !effects.messages.empty();
    if (had_effects && effects_left_ != kImmortal) die(false);
    return running();
  }

  void wake_at(Seconds monotonic);
  void publish(Alarms alarms);
  [[nodiscard]] Seconds monotonic() const { return clock_.monotonic(context_.agenda.now()); }
  [[nodiscard]] Seconds timetable() const { return clock_.timetable(context_.agenda.now()); }

  RunContext& context_;
  Outside& outside_;

 private:
  static constexpr std::size_t kBacklog = 64;
  static constexpr unsigned kImmortal = std::numeric_limits<unsigned>::max();

  // One of these comes before each effect, and returns false if the board has died instead.
  bool may_save();
  bool may_act();
  void die(bool last_save_lost);

  NodeId node_;
  Random random_;
  ActiveFaults faults_;
  bool up_ = false;
  unsigned effects_left_ = kImmortal;
  Alarms alarms_;
  std::vector<Agenda::Task> backlog_;
  BoardClock clock_;
  Reminder timer_;
};

}  // namespace railmesh::simulator
