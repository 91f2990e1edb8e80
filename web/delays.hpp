#pragma once

// How each train fared: how late it was, and how long it stood for want of permission.

#include "monitor/observer.hpp"
#include "web/html.hpp"

namespace railmesh::web {

class Delays : public Observer {
 public:
  explicit Delays(const Scenario& scenario) : scenario_(scenario), trains_(scenario.trains.size()) {}

  void on_event(Seconds time, const Event& event) override;
  using Observer::on_status;
  void on_status(Seconds time, const TrainStatus& status) override;

  [[nodiscard]] TextTable table(Seconds end) const;

 private:
  struct Halted {
    Seconds since = 0;
    Wait cause;  // the first: the others follow from it
  };

  struct Fared {
    std::optional<Seconds> set_off;
    std::optional<Seconds> finished;
    std::uint32_t stops = 0;
    std::optional<Seconds> most_late;  // at a stop that has a time
    std::uint32_t most_late_at = 0;
    std::optional<Halted> halted;
    Seconds waited = 0;
    Seconds longest_wait = 0;
    Wait longest_cause;

    void end_wait(Seconds time);
  };

  void on_call(Seconds time, const Called& called);

  const Scenario& scenario_;
  Table<TrainId, Fared> trains_;
};

}  // namespace railmesh::web
