#pragma once

// Standing still is always safe, so a run must also be judged on whether its trains get anywhere.

#include "simulator/controllers.hpp"

namespace railmesh::simulator {

class ProgressWatch {
 public:
  ProgressWatch(const RunContext& context, dispatch::Line& line) : context_(context), line_(line) {}

  // Something that may free a train is to happen at this time, so no train is given up before then.
  void expect(Seconds time) { last_expected_ = std::max(last_expected_, time); }

  // The run's time is up. From now on each train only has to show that it can go on.
  void ring_bell();

  [[nodiscard]] bool all_done() const;

  // Names the trains that can never move again, if there are any and there is no more to see.
  [[nodiscard]] std::optional<Finding> find_stuck() const;

 private:
  [[nodiscard]] bool done(TrainId train) const;
  [[nodiscard]] Seconds idle_for(TrainId train) const;
  [[nodiscard]] std::vector<TrainId> deadlocked(const std::vector<TrainId>& trains) const;
  [[nodiscard]] Finding explain(const std::vector<TrainId>& trains) const;

  const RunContext& context_;
  dispatch::Line& line_;
  Seconds last_expected_ = 0;
  std::optional<Seconds> bell_;
  Table<TrainId, std::uint32_t> calls_at_bell_;
  mutable std::size_t first_not_done_ = 0;
};

}  // namespace railmesh::simulator
