#pragma once

// The operator's procedures. There is no central server: each speaks to the controllers that it concerns,
// and may die at any step without harm. `railmesh ctl` and the simulated operator both run these.

#include <optional>
#include <string>

#include "planner/plan.hpp"
#include "protocol/commands.hpp"

namespace railmesh::dispatch {

// Why something was not done; empty if it was.
using Refusal = std::string;

// The way to the controllers. Every call returns nothing if the node does not answer.
class Line {
 public:
  virtual ~Line() = default;
  virtual std::optional<BoxStatus> status(BoxId box) = 0;
  virtual std::optional<TrainStatus> status(TrainId train) = 0;
  virtual std::optional<Refusal> send(BoxId box, const BoxCommand& command, const std::string& by) = 0;
  virtual std::optional<Refusal> send(TrainId train, const TrainCommand& command, const std::string& by) = 0;
};

struct Desk {
  const Scenario& scenario;
  const Plan& plan;
  Line& line;
};

// Any instruction can safely be given again. To commission a train takes its whereabouts.
Refusal carry_out(const Desk& desk, const Instruction& instruction,
                  const std::optional<Whereabouts>& whereabouts = {});

// Finishes or undoes a change of direction that was left half way. A new change does this first.
Refusal settle_direction(const Desk& desk, SegmentId segment, const std::string& by);

}  // namespace railmesh::dispatch
