#pragma once

// The trains' race for segments, with everything else left out: a train takes its segments one by one,
// and moves at once when it has a whole hop. It is small enough to search where the quick proof has doubts.

#include "planner/plan.hpp"

namespace railmesh::planner {

// States times trains. Every controller plans as it starts, so a search must stay brief.
inline constexpr std::size_t kSearchBudget = 1'500'000;

// For each train, the next of its takes.
using Standings = Table<TrainId, std::uint32_t>;

struct Take {
  SegmentId segment{};
  HopIndex hop;
  std::optional<std::pair<TrainId, std::uint32_t>>
      after;  // the take that a planned order puts just before it
};

class SegmentModel {
 public:
  // Throws InputError if an order names a train more often than it comes.
  SegmentModel(const Scenario& scenario, const Plan& plan);

  [[nodiscard]] const std::vector<TrainId>& trains() const { return trains_; }
  [[nodiscard]] const std::vector<Take>& takes(TrainId train) const { return takes_[train]; }
  [[nodiscard]] std::uint32_t following(TrainId train, std::uint32_t take) const;

  // Makes this the state that the functions below speak of.
  void look_at(const Standings& standings);
  [[nodiscard]] bool done(TrainId train) const { return standings_[train] == takes_[train].size(); }
  [[nodiscard]] std::optional<TrainId> blocker(TrainId train, std::uint32_t take) const;
  // Trains of which each waits for the next, and the last for one of them or for one that stays.
  [[nodiscard]] std::vector<TrainId> stuck() const;
  [[nodiscard]] Finding explain(const std::vector<TrainId>& chain) const;

 private:
  // Whether its way is barred by a train that has ended, or by one that repeats and never lets go.
  [[nodiscard]] bool waits_for_good(TrainId train) const;
  void hold(SegmentId segment, TrainId train);
  void chain_order(SegmentId segment);

  const Scenario& scenario_;
  const Plan& plan_;
  std::vector<TrainId> trains_;
  Table<TrainId, std::vector<Take>> takes_;
  Table<TrainId, std::vector<SegmentId>> kept_;
  Standings standings_;
  Table<SegmentId, std::optional<TrainId>> holders_;
  std::vector<SegmentId> held_;
};

}  // namespace railmesh::planner
