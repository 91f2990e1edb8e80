#pragma once

// *Consistent*: what a train believes that it holds, its boxes have on record; and a train is only where
// it holds reservations.

#include <map>
#include <set>
#include <span>
#include <vector>

#include "domain/events.hpp"
#include "protocol/status.hpp"

namespace railmesh {

class ConsistencyMonitor {
 public:
  ConsistencyMonitor(const Scenario& scenario, Seconds skew);

  void see(Seconds time, const TrainMoved& moved);
  void see(Seconds time, BoxId box, bool commissioned, std::span<const Record> records);
  void see(Seconds time, TrainId train, bool in_service, std::span<const Link> links);

  void judge(Seconds now, std::vector<Finding>& found);

 private:
  struct Entry {
    Claims held;
    bool withdrawn = false;
  };
  struct BoxView {
    Seconds heard = -kInfinity;
    bool commissioned = false;
    Table<TrainId, Entry> entries;  // up to the last train that it has a record of
  };
  struct TrainView {
    Seconds heard = -kInfinity;
    bool in_service = false;
    std::vector<Link> links;
    std::vector<SegmentId> segments;
  };

  // A train's belief at a box or, with no box, the train's place.
  using Subject = std::pair<TrainId, std::optional<BoxId>>;

  void examine(Seconds time, const Subject& subject);
  [[nodiscard]] std::optional<Finding> fault_in(const Subject& subject) const;
  [[nodiscard]] std::optional<Finding> unfounded_belief(TrainId train, BoxId box) const;
  [[nodiscard]] std::optional<Finding> unreserved_place(TrainId train) const;

  const Scenario& scenario_;
  Seconds skew_;
  Table<BoxId, BoxView> boxes_;
  Table<TrainId, TrainView> trains_;
  std::map<Subject, Seconds> suspects_;  // since when
  std::set<Subject> reported_;
};

}  // namespace railmesh
