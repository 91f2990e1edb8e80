#pragma once

// What the monitor has found. A thing that stays wrong is reported once.

#include <set>
#include <string_view>
#include <tuple>

#include "domain/finding.hpp"

namespace railmesh {

class Violations {
 public:
  // What is reported from now on happened at this time.
  void at(Seconds time) { now_ = time; }

  void report(std::string_view rule, std::string text, std::vector<TrainId> trains, SegmentId segment,
              std::vector<BoxId> boxes = {}) {
    if (!reported_.emplace(rule, trains, segment, boxes).second) return;
    found.push_back(
        {std::string(rule), std::move(text), now_, std::move(trains), {segment}, std::move(boxes)});
  }

  std::vector<Finding> found;

 private:
  Seconds now_ = 0;
  std::set<std::tuple<std::string_view, std::vector<TrainId>, SegmentId, std::vector<BoxId>>> reported_;
};

}  // namespace railmesh
