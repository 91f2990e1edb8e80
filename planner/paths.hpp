#pragma once

// Which segments lead from one stop to the next.

#include <optional>
#include <set>
#include <span>
#include <vector>

#include "domain/train.hpp"

namespace railmesh::planner {

// A place to stand, without regard to the train's length.
struct Spot {
  Platform platform;
  Heading heading = Heading::ab;
  Metres along = 0;  // from where the train entered the segment
  bool operator==(const Spot&) const = default;
};

struct Path {
  std::vector<SegmentId> segments;  // after the one that it starts on
  Spot end;
  double cost = 0;
};

class PathFinder {
 public:
  // Keeps off `parked`, where other trains end, and prefers platforms of `fitting` length.
  PathFinder(const Network& network, const std::set<SegmentId>& parked, Metres fitting)
      : network_(network), parked_(parked), fitting_(fitting) {}

  [[nodiscard]] std::vector<Spot> spots(const Stop& stop) const;
  [[nodiscard]] Spot reversed(const Spot& spot) const;

  // The best way to any of the targets, without reversing.
  [[nodiscard]] std::optional<Path> ahead(const Spot& from, std::span<const Spot> targets) const;

  [[nodiscard]] bool reaches(const Spot& from, std::span<const Spot> targets) const {
    return ahead(from, targets) || ahead(reversed(from), targets);
  }

 private:
  [[nodiscard]] double cost_of(SegmentId segment, Heading heading) const;

  const Network& network_;
  const std::set<SegmentId>& parked_;
  Metres fitting_;
};

}  // namespace railmesh::planner
