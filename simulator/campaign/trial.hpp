#pragma once

// One seed's run.

#include <functional>
#include <memory>

#include "simulator/campaign/commands.hpp"
#include "simulator/campaign/situations.hpp"
#include "simulator/session.hpp"

namespace railmesh::campaign {

// Makes the controllers for one run of a scenario.
using ControllersMaker = std::function<std::unique_ptr<simulator::Controllers>(const Scenario&, const Plan&)>;

struct Trial {
  std::uint64_t seed = 0;
  Verdict verdict = Verdict::ok;
  Seconds simulated = 0;
  std::array<std::uint32_t, kFaultKinds> faults{};
  Situations situations;

  // Where a run has faults of one kind only: how late they made the trains, in all.
  std::optional<FaultKind> delayed_by;
  Seconds delay = 0;

  // Of a failure, as its saved scenario has it.
  std::string rule;
  std::string text;
};

class TrialRunner {
 public:
  // Without a maker of real daemons, the controllers run in memory.
  TrialRunner(const Scenario& line, std::span<const FaultKind> kinds, bool with_commands,
              ControllersMaker real);

  [[nodiscard]] const std::vector<FaultKind>& kinds() const { return kinds_; }

  // Also gives the scenario that replays the run, shrunk if it failed. Any thread may call it.
  [[nodiscard]] std::pair<Trial, Scenario> run(std::uint64_t seed) const;

 private:
  const Scenario& line_;
  Plan plan_;
  std::vector<FaultKind> kinds_;
  ControllersMaker real_;
  SightingLog good_day_;
  Seconds window_;
};

}  // namespace railmesh::campaign
