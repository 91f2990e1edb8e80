#pragma once

// Follows a run, and makes the report that replays it.

#include <memory>
#include <string>

#include "protocol/observer.hpp"
#include "web/report/report.hpp"

namespace railmesh::web {

class Recorder : public Observer {
 public:
  // The scenario must outlive it. Its memory is bounded: of a very long run it keeps the end.
  explicit Recorder(const Scenario& scenario);
  ~Recorder() override;

  void on_event(Seconds time, const Event& event) override;
  [[nodiscard]] bool wants_details() const override { return true; }
  void on_status(Seconds time, const BoxStatus& status) override;
  void on_status(Seconds time, const TrainStatus& status) override;
  void on_message(Seconds time, const Request& request) override;
  void on_message(Seconds time, const Reply& reply) override;

  // The facts, the replay up to `end`, the messages that led to each violation, the delays and the tables.
  [[nodiscard]] std::string report(const Summary& summary, Seconds end) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace railmesh::web
