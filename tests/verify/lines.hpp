#pragma once

#include "formats/scenario_file.hpp"
#include "planner/plan.hpp"

namespace railmesh::verify {

struct TestLine {
  explicit TestLine(const std::string& name)
      : scenario(read_scenario("tests/verify/lines/" + name + ".yaml")), plan(make_plan(scenario)) {}

  // Spoils the first train's journey, as a wrong planner would.
  template <typename Change>
  void spoil_claims(Change change) {
    Journey journey = *plan.journeys.front();
    for (Claim& claim : journey.claims) change(claim);
    plan.journeys.front() = std::make_shared<const Journey>(std::move(journey));
  }

  // Keeps from the first train's link layer which segments it enters, so that it cannot see a claim missing.
  void spoil_route() {
    Journey journey = *plan.journeys.front();
    for (Gate& gate : journey.gates) gate.onto.reset();
    plan.journeys.front() = std::make_shared<const Journey>(std::move(journey));
  }

  Scenario scenario;
  Plan plan;
};

}  // namespace railmesh::verify
