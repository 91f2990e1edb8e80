#pragma once

// How onlookers follow a line: the trace, the terminal, the control room and reports. An observer is
// called on the thread that runs the line, in time order, and must not block it.

#include "domain/events.hpp"
#include "protocol/status.hpp"

namespace railmesh {

class Observer {
 public:
  virtual ~Observer() = default;

  // The world's truth, with the monitor's violations and the controllers' alarms. A position comes
  // whenever a train's acceleration changes, so that it is constant between any two.
  virtual void on_event(Seconds /*time*/, const Event& /*event*/) {}

  // The rest costs time to produce, and comes only if some observer asks for it.
  [[nodiscard]] virtual bool wants_details() const { return false; }

  // Whenever a controller's state may have changed.
  virtual void on_status(Seconds /*time*/, const BoxStatus& /*status*/) {}
  virtual void on_status(Seconds /*time*/, const TrainStatus& /*status*/) {}

  // As each is sent.
  virtual void on_message(Seconds /*time*/, const Request& /*request*/) {}
  virtual void on_message(Seconds /*time*/, const Reply& /*reply*/) {}
};

}  // namespace railmesh
