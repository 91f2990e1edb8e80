// Seeded, so that a failure repeats. RAILMESH_PROPERTY_SEED and RAILMESH_PROPERTY_CASES explore further.

#include <rapidcheck.h>

#include <cstdlib>

#include "simulator/campaign/campaign.hpp"
#include "simulator/campaign/commands.hpp"
#include "tests/lines.hpp"
#include "tests/simulator/random_line.hpp"

namespace railmesh::test {
namespace {

int setting(const char* name, int otherwise) {
  const char* value = std::getenv(name);
  return value == nullptr ? otherwise : std::stoi(value);
}

template <typename Property>
void expect_of_random_lines(int cases, Property property) {
  rc::detail::TestParams parameters;
  parameters.seed = setting("RAILMESH_PROPERTY_SEED", 1);
  parameters.maxSuccess = setting("RAILMESH_PROPERTY_CASES", cases);
  parameters.maxDiscardRatio = 50;
  const auto on_one_line = [&] {
    const auto pick = [](int bound) {
      return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, bound));
    };
    const std::string text = RandomLine(pick, 1 + pick(4)).scenario();
    RC_LOG(text);
    try {
      const Scenario scenario = parse_scenario(text);
      property(scenario, make_plan(scenario));
    } catch (const InputError& refused) {
      RC_DISCARD(refused.what());
    }
  };
  const auto result = rc::detail::checkTestable(on_one_line, rc::detail::TestMetadata{}, parameters);
  std::ostringstream story;
  rc::detail::printResultMessage(result, story);
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << story.str();
}

TEST(property, any_line_is_safe_and_is_stuck_only_where_the_planner_said_so) {
  expect_of_random_lines(60, [](const Scenario& scenario, const Plan& plan) {
    const Verdict verdict = simulator::simulate(scenario, plan, 1).verdict;
    RC_ASSERT(verdict == Verdict::ok || (verdict == Verdict::stuck && !plan.deadlocks.empty()));
  });
}

// One that is kept for a later passage elsewhere shuts other trains out, which the planner does not reckon
// with.
TEST(property, a_lock_is_given_back_on_the_track_for_which_it_was_taken) {
  expect_of_random_lines(200, [](const Scenario& /*scenario*/, const Plan& plan) {
    for (const auto& journey : plan.journeys) {
      for (const Claim& claim : journey->approaches) {
        if (claim.release == kNever) continue;
        RC_ASSERT(journey->gates[claim.release].onto == journey->gates[claim.gate].onto);
      }
    }
  });
}

TEST(property, a_line_that_cannot_deadlock_recovers_from_any_bad_day) {
  expect_of_random_lines(30, [](const Scenario& scenario, const Plan& plan) {
    RC_PRE(plan.deadlocks.empty());
    const campaign::TrialRunner runner(scenario, campaign::kinds_within_model(), true, {});
    const auto [trial, replay] =
        runner.run(*rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, 1'000'000)));
    RC_LOG(scenario_text(replay));
    RC_ASSERT(trial.text == "");
  });
}

TEST(property, the_supervision_alone_keeps_a_train_safe) {
  expect_of_random_lines(30, [](Scenario scenario, const Plan& plan) {
    for (const TrainId train : scenario.trains.ids())
      scenario.faults.push_back({0, FaultKind::reckless_driver, train, 1000});
    RC_ASSERT(simulator::simulate(scenario, plan, 1).verdict != Verdict::unsafe);
  });
}

// The radio is so slow that a train is commissioned and resumed long before it hears from any box.
TEST(property, temporary_limits_hold_against_a_reckless_driver_and_a_wipe) {
  expect_of_random_lines(10, [](Scenario scenario, const Plan& plan) {
    const Speed limit = from_kmh(*rc::gen::element(5, 20));
    for (const SegmentId segment : scenario.network.segments.ids())
      scenario.commands.push_back({0, {.verb = Verb::limit, .target = segment, .speed = limit}});
    scenario.radio = {.latency = 8};
    scenario.settings.operator_delay = 1;
    scenario.faults = {{0, FaultKind::reckless_driver, TrainId{}, 1000},
                       {400, FaultKind::wipe, TrainId{}, 1}};
    RC_ASSERT(simulator::simulate(scenario, plan, 1).verdict != Verdict::unsafe);
  });
}

TEST(property, a_limit_given_in_a_radio_gap_is_in_force_soon_after_it) {
  expect_of_random_lines(30, [](Scenario scenario, const Plan& plan) {
    campaign::SightingLog log;
    RC_PRE(simulator::simulate(scenario, plan, 1, {&log}).verdict == Verdict::ok && !log.sightings.empty());
    const campaign::Sighting seen = log.sightings.front();
    RC_PRE(scenario.radio.jitter < 1 && !scenario.network.end_boxes(seen.segment).empty());
    scenario.faults = {{seen.time, FaultKind::partition, seen.train, 3}};
    scenario.commands = {
        {seen.time + 1, {.verb = Verb::limit, .target = seen.segment, .speed = from_kmh(200)}}};
    const Day day(scenario_text(scenario));
    RC_PRE(day.outcome.simulated > seen.time + 30);
    RC_ASSERT(std::ranges::any_of(day.all<Commanded>(), [&](const auto& logged) {
      return logged.second.effect == Effect::in_force && logged.first < seen.time + 30;
    }));
  });
}

TEST(property, a_command_at_time_0_is_carried_out) {
  expect_of_random_lines(5, [](Scenario scenario, const Plan& plan) {
    scenario.commands = {{0, {.verb = Verb::hold, .target = TrainId{}}},
                         {1, {.verb = Verb::resume, .target = TrainId{}}}};
    RC_ASSERT(!contains(Day::rules(simulator::simulate(scenario, plan, 1).alarms), "command-refused"));
  });
}

TEST(campaign, a_saved_day_replays_exactly) {
  const Scenario line = parse_scenario(kMeet);
  const campaign::TrialRunner runner(line, campaign::kinds_within_model(), true, {});
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const auto [trial, replay] = runner.run(seed);
    const Day again(scenario_text(replay), seed);
    EXPECT_EQ(again.outcome.simulated, trial.simulated);
    EXPECT_EQ(again.outcome.faults, trial.faults);
  }
}

}  // namespace
}  // namespace railmesh::test
