#pragma once

// The whole train control computer: the protocol core, and the timed supervision that drives it and
// protects the train from its driver. This is what the daemon and the simulator run. It does no I/O.

#include <string_view>
#include <variant>
#include <vector>

#include "protocol/commands.hpp"
#include "tcc/gnss.hpp"
#include "tcc/odometry.hpp"
#include "tcc/resender.hpp"
#include "tcc/sequencer.hpp"
#include "tcc/supervision.hpp"

namespace railmesh::tcc {

// What outlives a restart. A default one is a blank train.
struct Durable {
  Saved core;
  Anchor anchor;  // saved along with the rest; an older one is as true, only wider
  CallIndex next_call;
  std::uint32_t calls = 0;  // over all laps
  bool held = false;
  bool cancelling = false;
  bool retired = false;
  Seconds dwell_left = 0;  // at most this much of the dwell remains
  bool operator==(const Durable&) const = default;
};

struct Clock {
  Seconds monotonic = 0;
  Seconds timetable = 0;  // decides only when to depart, so it may jump
};

// Nothing but a new reading, or the time that next_wake() named.
struct Tick {};
using Input = std::variant<Tick, Reply, TrainCommand>;

// For save_act_speak(), with durable() and outputs().
struct Effects {
  bool save = false;
  std::vector<Request> messages;
  std::string_view refusal;  // why a command changed nothing
};

// The journal of a line that is being set up. The train stands at its start, and its odometer shows 0.
Durable seed(const Config& config);

// Whether a journal's counters lie within this train's journey.
bool fits(const Config& config, const Durable& durable);

class Controller {
 public:
  // Its outputs keep the train braked until the first input, whose effects also begin a new epoch.
  Controller(const Config& config, Durable journal);

  // Every input comes with the latest reading.
  [[nodiscard]] Effects handle(const Clock& clock, const TrainReading& reading, const Input& input);

  [[nodiscard]] Seconds next_wake() const { return next_wake_; }  // by the monotonic clock
  [[nodiscard]] const TrainOutputs& outputs() const { return outputs_; }
  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] bool in_service() const { return state_.ledger.commissioned && !retired_; }
  [[nodiscard]] Durable durable() const;
  [[nodiscard]] Alarms alarms() const;
  [[nodiscard]] TrainStatus status() const;

 private:
  void load(Durable journal);
  void apply(const Changes& changes);
  void apply(const Event& event) { apply(step(config_, state_, event)); }
  void hear(const Reply& reply);
  std::string_view obey(const TrainCommand& command);
  std::string_view commission(const CommissionTrain& command);

  void locate();
  void clear_gates();
  void make_call();
  void begin_dwell(Seconds dwell);
  void count_dwell();
  void cancel_once_still();
  void yield_overdue_crossing();
  void ask_in_time();
  void keep_locks_confirmed();
  void supervise();
  void stand_down(WaitReason reason);

  [[nodiscard]] const Progress& progress() const { return state_.progress; }
  [[nodiscard]] const Leg& leg() const { return journey_->legs[progress().leg]; }
  [[nodiscard]] const Stage& newest_stage() const { return journey_->stages[progress().stages - 1]; }
  [[nodiscard]] const Call* coming_call() const;
  [[nodiscard]] GateIndex first_gate_from(Metres place, Metres Gate::* which = &Gate::at) const;
  [[nodiscard]] bool finished() const;
  [[nodiscard]] Seconds time_to_wait() const;
  [[nodiscard]] Seconds time_until_needed(const Curve& stop) const;
  [[nodiscard]] Situation situation() const { return {config_, state_, odometry_, reading_}; }
  [[nodiscard]] Wait wait_at(BoxId box, WaitReason reason, std::optional<SegmentId> segment = {}) const;
  [[nodiscard]] Wait why_it_stops(std::optional<BoxId> unconfirmed) const;

  // Whether something that is `in` seconds off is as good as due. If not, the computer wakes for it.
  bool due(Seconds in, Seconds slack);

  Config config_;
  const Journey* journey_;
  State state_;
  Odometry odometry_{{}};
  CallIndex next_call_;
  std::uint32_t calls_ = 0;
  bool held_ = false;
  bool cancelling_ = false;
  bool retired_ = false;
  Seconds dwell_left_ = 0;

  Clock clock_;
  TrainReading reading_;
  SatelliteCheck satellites_;
  bool started_ = false;
  bool lost_ = false;
  Seconds dwell_until_ = -kInfinity;
  Seconds blocked_since_ = kInfinity;  // at rest with the engine blocked
  std::optional<Curve> hold_;          // where a held train is to stop
  std::optional<GateIndex> yielded_gate_;
  Seconds yielded_at_ = -kInfinity;
  Resender resender_;

  Effects effects_;
  TrainOutputs outputs_;
  Seconds next_wake_ = 0;
};

}  // namespace railmesh::tcc
