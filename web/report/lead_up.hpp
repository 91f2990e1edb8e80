#pragma once

// Remembers the latest messages and faults, and picks out those that led up to a violation.

#include <deque>

#include "protocol/observer.hpp"
#include "web/report/sequence.hpp"

namespace railmesh::web {

class LeadUp {
 public:
  using Happening = std::variant<Request, Reply, FaultChanged>;

  explicit LeadUp(const Scenario& scenario) : scenario_(scenario), conversations_(scenario.trains.size()) {}

  // A message that only repeats the last one between the same two is left out.
  void add(Seconds time, const Request& request);
  void add(Seconds time, const Reply& reply);
  void add(Seconds time, const FaultChanged& fault);

  // The finding is the last line.
  [[nodiscard]] std::vector<Exchange> exchanges(Seconds time, const Finding& finding) const;

 private:
  struct Entry {
    std::uint64_t number = 0;
    Seconds time = 0;
    Happening happening;
  };

  void keep(std::deque<Entry>& entries, Seconds time, const Happening& happening);
  [[nodiscard]] std::vector<TrainId> cast_of(const Finding& finding, const std::vector<BoxId>& boxes) const;
  [[nodiscard]] Exchange exchange_of(const Entry& entry) const;

  const Scenario& scenario_;
  Table<TrainId, std::deque<Entry>> conversations_;  // a quiet train's are not crowded out by the others'
  std::deque<Entry> faults_;
  std::uint64_t count_ = 0;
};

}  // namespace railmesh::web
