#pragma once

// The operator's procedures. There is no central server: each speaks to the controllers that it concerns,
// and may die at any step without harm. `railmesh ctl` and the simulated operator both run these.

#include <functional>
#include <map>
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

// A name that no life has had, if the number is a random one.
constexpr Life life_from(std::uint64_t random) {
  return Life{random | std::uint64_t{1} << 63U};
}
Life random_life();

struct Desk {
  const Scenario& scenario;
  const Plan& plan;
  Line& line;
  std::function<Life()> new_life = random_life;  // a simulation draws them from its seed
};

// A limit that the boxes have, on its way to the trains that held the segment by then.
struct LimitNotice {
  SegmentId segment{};
  Speed speed = 0;
  std::vector<TrainId> unheard;
  std::map<BoxId, Revision> before;  // a train has the limit once it has a later reply from either box
};

// Something that a node could not recover, and has taken at its strictest.
struct Forgotten {
  Target target;
  std::string text;  // with what to do about it
};

struct Result {
  Refusal refusal;
  std::vector<TrainId> holders;       // of a segment that is now blocked. They keep it, and may run on it
  std::optional<LimitNotice> notice;  // of a limit that is not yet in force
  std::vector<Forgotten> to_restate;  // after commissioning

  [[nodiscard]] bool done() const { return refusal.empty() && !notice; }
};

// Any instruction can safely be given again. To commission a train takes its whereabouts.
Result carry_out(const Desk& desk, const Instruction& instruction,
                 const std::optional<Whereabouts>& whereabouts = {});

// Asks the trains again, and drops the notice once they all have the limit.
void follow_up_limit(const Desk& desk, Result& result);

// Has the trains that have not heard ask the boxes. A box of release 1.0 does not repeat a limit by itself.
void prompt_unheard(const Desk& desk, const LimitNotice& notice, const std::string& by);

// "T1 holds S1, ...", for each of a block's holders.
std::vector<std::string> describe_holders(const Desk& desk, SegmentId segment,
                                          std::span<const TrainId> holders);

// Finishes or undoes a change of direction that was left half way. A new change does this first.
Refusal settle_direction(const Desk& desk, SegmentId segment, const std::string& by);

}  // namespace railmesh::dispatch
