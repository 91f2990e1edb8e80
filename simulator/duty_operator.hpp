#pragma once

// The simulated operator. It gives the scenario's commands and answers alarms, with nothing but the
// instructions that a real one has, and what can be seen by walking up to a train.

#include <map>

#include "simulator/controllers.hpp"

namespace railmesh::simulator {

class DutyOperator {
 public:
  // `log` takes a change of direction, or the alarm that a command was refused.
  DutyOperator(RunContext& context, dispatch::Line& line, std::function<void(const Event&)> log);

  // Returns those that are new.
  Alarms hear(NodeId node, Alarms alarms);

 private:
  void give(const Instruction& instruction);
  void answer(NodeId node, Alarm alarm, std::uint64_t ticket);
  void follow_up_direction(SegmentId segment);
  void insist(const Instruction& instruction);
  [[nodiscard]] std::optional<Whereabouts> look_at(const Instruction& instruction) const;

  RunContext& context_;
  dispatch::Desk desk_;
  std::function<void(const Event&)> log_;
  std::map<std::pair<NodeId, Alarm>, std::uint64_t> raised_;  // each with a number of its own
  std::uint64_t tickets_ = 0;
  std::map<SegmentId, Direction> directions_;
};

}  // namespace railmesh::simulator
