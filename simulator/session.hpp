#pragma once

// One run of a scenario: the world, the faults, the operator and the verdict.

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "simulator/controllers.hpp"

namespace railmesh::simulator {

struct TrainOutcome {
  std::uint32_t stops_served = 0;
  Metres distance = 0;
  std::optional<Seconds> finished_at;
};

struct Outcome {
  Verdict verdict = Verdict::ok;
  Seconds simulated = 0;
  Table<TrainId, TrainOutcome> trains;
  std::uint64_t messages = 0;
  std::array<std::uint32_t, kFaultKinds> faults{};  // that began
  std::vector<Finding> violations;                  // a stuck run has one of rule `deadlock`
  std::vector<Finding> alarms;
};

class Session {
 public:
  // All of these must outlive it.
  Session(const Scenario& scenario, const Plan& plan, std::uint64_t seed, Controllers& controllers,
          std::vector<Observer*> observers);
  ~Session();

  // Runs to the end, or until the clock reaches `time`. Returns whether there is more to run.
  bool run_until(Seconds time);

  [[nodiscard]] Seconds now() const;
  [[nodiscard]] const World& world() const;

  // Adds a fault, which begins now if its time is past.
  void inject(Fault fault);

  // So far, or for good once run_until() has returned false.
  [[nodiscard]] Outcome outcome() const;

 private:
  class Run;
  std::unique_ptr<Run> run_;
};

}  // namespace railmesh::simulator
