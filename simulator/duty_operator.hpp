#pragma once

// The simulated operator. It gives the scenario's commands and answers alarms, with nothing but the
// instructions that a real one has, its own book of orders, and what can be seen by walking up to a train.

#include <map>
#include <set>

#include "simulator/controllers.hpp"
#include "simulator/order_book.hpp"

namespace railmesh::simulator {

class DutyOperator {
 public:
  // `log` takes what its commands come to, and the alarms about them.
  DutyOperator(RunContext& context, dispatch::Line& line, std::function<void(const Event&)> log);

  // Books the scenario's commands. Call it after the controllers' start, so that they are up for one at time
  // 0.
  void start();

  // Returns those that are new.
  Alarms hear(NodeId node, Alarms alarms);

 private:
  // A segment's direction as the operator knows it, and as the monitor has been told.
  struct KnownDirection {
    Direction decided;
    Direction announced;
  };

  void give(const ScriptedInstruction& command);
  void insist(const Instruction& instruction, std::uint64_t number);
  void answer(NodeId node, Alarm alarm, std::uint64_t ticket);

  // Each returns the refusal, if any.
  dispatch::Refusal attempt(const Instruction& instruction);
  dispatch::Refusal lift_off(const Instruction& withdrawal);
  dispatch::Refusal issue(const Instruction& instruction);
  dispatch::Refusal restate_forgotten(SegmentId segment);

  void restate();
  bool restate(BoxId box);
  bool restate(TrainId train);
  [[nodiscard]] Instruction standing(Target target, Matter matter) const;

  void await_limit(const Instruction& instruction, dispatch::Result result);
  void follow_up_direction(SegmentId segment, Direction asked);
  KnownDirection& direction_of(SegmentId segment);
  void raise(std::string rule, std::string text);
  [[nodiscard]] std::optional<Whereabouts> look_at(const Instruction& instruction) const;

  RunContext& context_;
  Random random_;
  dispatch::Desk desk_;
  std::function<void(const Event&)> log_;
  OrderBook book_;
  std::map<std::pair<NodeId, Alarm>, std::uint64_t> raised_;  // each with a number of its own
  std::uint64_t tickets_ = 0;
  std::map<SegmentId, KnownDirection> directions_;
  std::set<TrainId> lifted_off_;
  std::set<NodeId> forgetful_;  // it has set about commissioning these, and has yet to restate its orders
  Reminder restating_;
};

}  // namespace railmesh::simulator
