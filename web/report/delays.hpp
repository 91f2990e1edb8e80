#pragma once

// How each train fared: how late it was, and how long it stood for want of permission.

#include "protocol/observer.hpp"
#include "web/html.hpp"

namespace railmesh::web {

class Delays : public Observer {
 public:
  explicit Delays(const Scenario& scenario);

  void on_event(Seconds time, const Event& event) override;
  using Observer::on_status;
  void on_status(Seconds time, const TrainStatus& status) override;

  [[nodiscard]] TextTable table(Seconds end) const;

 private:
  struct Halted {
    Seconds since = 0;
    std::optional<Wait> cause;  // the first: the others follow from it. None if its computer is down
  };

  struct Fared {
    std::optional<Seconds> set_off;
    std::optional<Seconds> finished;
    std::uint32_t stops = 0;
    std::optional<Seconds> most_late;  // at a stop that has a time
    std::uint32_t most_late_at = 0;

    // A computer that is down cannot say why its train stands, so the world's events must tell.
    std::optional<Wait> hindrance;  // by its latest status
    int outages = 0;
    bool standing = true;
    Seconds due = 0;  // when its dwell and its timetable let it go on

    std::optional<Halted> halted;
    Seconds waited = 0;
    Seconds longest_wait = 0;
    std::optional<Wait> longest_cause;

    void review(Seconds time);
    void end_wait(Seconds time);
  };

  void on_move(Seconds time, const TrainMoved& moved);
  void on_call(Seconds time, const Called& called);
  void on_fault(Seconds time, const FaultChanged& fault);
  [[nodiscard]] std::string longest_wait(const Fared& train) const;

  const Scenario& scenario_;
  Table<TrainId, Fared> trains_;
};

}  // namespace railmesh::web
