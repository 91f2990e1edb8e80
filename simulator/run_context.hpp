#pragma once

// What a session offers to the controllers that run in it.

#include "planner/plan.hpp"
#include "protocol/observer.hpp"
#include "simulator/world/agenda.hpp"
#include "simulator/world/world.hpp"

namespace railmesh::simulator {

// Where the controllers and their monitor tell what they have to say. on_status() and on_message() go
// to the onlookers, and are needed only if wants_details().
class Reports : public Observer {
 public:
  virtual void on_violation(Finding finding) = 0;

  // All that the node has raised at present. Repeats do no harm.
  virtual void on_alarms(NodeId node, Alarms alarms) = 0;
};

struct RunContext {
  const Scenario& scenario;
  const Plan& plan;
  std::uint64_t seed;
  Agenda& agenda;
  World& world;
  Reports& reports;
};

}  // namespace railmesh::simulator
