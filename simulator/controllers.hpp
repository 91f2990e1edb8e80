#pragma once

// The controllers of a line, however they are hosted: in memory for `sim`, or as daemons for `run`. The
// session owns the world and the clock, and knows the controllers only through this.

#include "dispatch/dispatch.hpp"
#include "domain/finding.hpp"
#include "simulator/run_context.hpp"

namespace railmesh::simulator {

class Controllers : public dispatch::Line {
 public:
  // Brings every controller up, at time 0. The context outlives all later calls.
  virtual void start(RunContext& context) = 0;

  // The field has something new for a controller, at context.agenda.now(). Read it from context.world, and
  // give the outputs to context.world.
  virtual void sense(BoxId box) = 0;
  virtual void sense(TrainId train) = 0;

  // A fault of a controller or its radio begins or ends: crash, pause, partition, wipe, clock_drift,
  // disk_full, journal_damage or box_grants_all. Faults may overlap.
  virtual void strike(const Fault& fault, bool active) = 0;

  // Every event of the world, for the monitor.
  virtual void witness(const Event& event) = 0;

  // The session is about to move the clock on to `time`. Controllers that live in real time wait here, and
  // meanwhile may put earlier things on the agenda.
  virtual void before(Seconds /*time*/) {}

  // The run is over. Report what the monitor still has to say.
  virtual void finish() {}

  [[nodiscard]] virtual std::uint64_t messages() const = 0;
};

}  // namespace railmesh::simulator
