#include <map>

#include "switchbox/core.hpp"
#include "switchbox/setup/setup.hpp"
#include "tests/lines.hpp"

namespace railmesh::test {
namespace {

TEST(commands, a_held_train_stops_and_goes_on_when_resumed) {
  const Day day(kOneTrain +
                "commands: [{at: 40, do: hold, target: Down}, {at: 900, do: resume, target: Down}]");
  EXPECT_THAT(day, EndsWell());
  EXPECT_GT(day.entered("Down", "L.1"), 900);
}

// Shows SAFE-13.
TEST(commands, a_cancel_frees_a_hop_that_is_not_entered_and_keeps_one_that_is) {
  const std::string text = replaced(kMeet, "start: A.1", "depart: 20, start: A.1");
  const auto cancelled_at = [&](const std::string& at) {
    return text + "commands: [{at: " + at +
           ", do: cancel, target: Down}, {at: 2000, do: resume, target: Down}]";
  };
  const Day early(cancelled_at("19"));
  EXPECT_THAT(early, EndsWell());
  EXPECT_LT(early.entered("Up", "A.2"), 2000);
  const Day late(cancelled_at("29"));
  EXPECT_THAT(late, EndsWell());
  EXPECT_GT(late.entered("Up", "S1"), 2000);
}

TEST(commands, a_blocked_segment_is_entered_only_once_unblocked_even_if_a_box_is_wiped) {
  const Day day(kOneTrain + R"(commands: [{at: 1, do: block, target: S2}, {at: 3000, do: unblock, target: S2}]
faults: [{at: 5, kind: wipe, target: P2}, {at: 1000, kind: wipe, target: PB}])");
  EXPECT_THAT(day, EndsWell());
  EXPECT_GT(day.entered("Down", "S2"), 3000);
}

TEST(commands, a_temporary_limit_binds_the_next_train) {
  const Day day(kOneTrain + "commands: [{at: 1, do: limit, target: S2, speed: 30}]");
  EXPECT_THAT(day, EndsWell());
  EXPECT_NEAR(day.top_speed_on("S2"), from_kmh(30), 0.01);
}

// Shows SAFE-3.
TEST(commands, a_manual_open_waits_for_the_train_that_has_permission) {
  const Day day(kOneTrain + "commands: [{at: 70, do: open, target: X}]");
  EXPECT_THAT(day, EndsWell());
  EXPECT_LT(day.all<RoadChanged>().front().first, 70);
}

TEST(commands, a_crossing_that_is_kept_open_stops_trains_until_it_is_restored) {
  const Day day(kOneTrain +
                "commands: [{at: 1, do: open, target: X}, {at: 700, do: restore-automatic, target: X}]");
  EXPECT_THAT(day, EndsWell());
  EXPECT_GE(day.all<RoadChanged>().front().first, 700);
}

// Shows SAFE-9.
TEST(commands, a_dead_train_keeps_its_track_until_it_is_withdrawn) {
  const Day day(kMeet + R"(faults: [{at: 30, kind: crash, target: Down}]
commands: [{at: 500, do: release, target: P1}, {at: 2000, do: withdraw, target: Down}])");
  EXPECT_THAT(day, EndsWell());
  EXPECT_THAT(Day::rules(day.outcome.alarms), Contains("command-refused"));
  EXPECT_GT(day.entered("Up", "S1"), 2000);
}

TEST(commands, a_direction_changes_only_while_no_train_holds_the_segment) {
  const Day day(kOneTrain + R"(commands:
  - {at: 30, do: direction, target: S1, direction: ba}
  - {at: 30, do: direction, target: S2, direction: ba}
  - {at: 900, do: direction, target: S2, direction: ab})");
  EXPECT_THAT(day, EndsWell());
  ASSERT_EQ(day.outcome.alarms.size(), 1);
  EXPECT_THAT(day.outcome.alarms[0].text, HasSubstr("a train holds the segment"));
  EXPECT_EQ(day.all<DirectionChanged>().size(), 2);
  EXPECT_GT(day.entered("Down", "S2"), 900);
}

TEST(commands, a_block_names_the_train_that_holds_the_segment) {
  const Day day(kOneTrain +
                "commands: [{at: 100, do: block, target: S1}, {at: 100, do: block, target: L.1}]");
  EXPECT_THAT(day, EndsWell());
  ASSERT_EQ(day.outcome.alarms.size(), 2);
  EXPECT_EQ(day.outcome.alarms[0].text, "Down is on S1, and the block does not stop it");
  EXPECT_EQ(day.outcome.alarms[1].text, "Down holds L.1, so it may be on it or still run onto it");
}

// Shows SAFE-19.
TEST(commands, a_limit_is_in_force_only_once_the_train_has_it_even_if_both_boxes_restart) {
  const Day day(kOneTrain + R"(commands: [{at: 40, do: limit, target: S1, speed: 30}]
faults:
  - {at: 39, kind: partition, target: Down, for: 21}
  - {at: 45, kind: crash, target: PA, for: 2}
  - {at: 45, kind: crash, target: P1, for: 2})");
  EXPECT_THAT(day, EndsWell());
  const auto news = day.all<Commanded>();
  ASSERT_EQ(news.size(), 3);
  EXPECT_THAT(news[1].second.except, ElementsAre(day.train("Down")));
  EXPECT_EQ(news[2].second.effect, Effect::in_force);
  EXPECT_THAT(news[2].first, AllOf(testing::Gt(60), testing::Lt(68)));
}

// Shows SAFE-18.
TEST(commands, a_train_keeps_a_limit_that_both_boxes_and_then_it_have_forgotten) {
  const Day day(kOneTrain + R"(commands: [{at: 0, do: limit, target: S1, speed: 10}]
faults: [{at: 100, kind: wipe, target: PA}, {at: 100, kind: wipe, target: P1}, {at: 200, kind: wipe, target: Down}])");
  EXPECT_THAT(day, EndsWell());
  EXPECT_NEAR(day.top_speed_on("S1"), from_kmh(10), 0.01);
}

TEST(commands, a_command_is_given_again_only_if_the_scenario_insists) {
  const std::string text = replaced(kOneTrain, "start: A.1", "depart: 100, start: A.1") +
                           "faults: [{at: 1, kind: crash, target: Down, for: 20}]\n";
  EXPECT_LT(Day(text + "commands: [{at: 5, do: hold, target: Down}, {at: 900, do: resume, target: Down}]")
                .entered("Down", "S1"),
            900);
  EXPECT_GT(
      Day(text +
          "commands: [{at: 5, do: hold, target: Down, insist: true}, {at: 900, do: resume, target: Down}]")
          .entered("Down", "S1"),
      900);
}

// Each command, with each node that it speaks to dying after each of its effects, losing its journal, or
// missing it.
TEST(commands, a_protection_holds_whatever_befalls_its_nodes_as_it_is_given) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> orders{
      {"{at: 60, do: limit, target: S1, speed: 20, insist: true}", {"PA", "P1", "Down"}},
      {"{at: 60, do: block, target: S2, insist: true}, {at: 1500, do: unblock, target: S2, insist: true}",
       {"P2", "PB"}},
      {"{at: 60, do: hold, target: Down, insist: true}, {at: 1500, do: resume, target: Down, insist: true}",
       {"Down"}}};
  const std::vector<std::string> mishaps{"at: 59.99, kind: crash, for: 5, after_effects: 0",
                                         "at: 59.99, kind: crash, for: 5, after_effects: 1",
                                         "at: 59.99, kind: crash, for: 5, after_effects: 2",
                                         "at: 59.99, kind: wipe",
                                         "at: 60.01, kind: wipe",
                                         "at: 59.99, kind: partition, for: 9",
                                         "at: 60.01, kind: partition, for: 9"};
  for (const auto& [commands, nodes] : orders) {
    for (const std::string& node : nodes) {
      for (const std::string& mishap : mishaps) {
        const Day day(kOneTrain + "settings: {operator_delay: 5}\ncommands: [" + commands + "]\nfaults: [{" +
                      mishap + ", target: " + node + "}]");
        EXPECT_THAT(day, EndsWell()) << commands << ' ' << mishap << ' ' << node;
        EXPECT_GT(day.entered("Down", "S2"), 500) << commands << ' ' << mishap << ' ' << node;
      }
    }
  }
}

// Real box cores behind a line that fails at one chosen call.
class FailingLine final : public dispatch::Line {
 public:
  enum class Failure : std::uint8_t { box_dies_before_saving, box_dies_after_saving, ctl_dies };

  FailingLine(const Scenario& scenario, const Plan& plan, int fatal_call, Failure failure)
      : scenario_(scenario), plan_(plan), calls_left_(fatal_call), failure_(failure) {}

  std::optional<BoxStatus> status(BoxId box) override {
    if (!gets_through(box)) return std::nullopt;
    return switchbox::status(switchbox::configure(scenario_, plan_, box), state(box));
  }
  std::optional<dispatch::Refusal> send(BoxId box, const BoxCommand& command,
                                        const std::string& /*by*/) override {
    const bool dies_after = calls_left_ == 0 && failure_ != Failure::box_dies_before_saving;
    const bool answers = gets_through(box);
    if (!answers && !dies_after) return std::nullopt;
    const auto effects = switchbox::step(switchbox::configure(scenario_, plan_, box), state(box), command);
    return answers ? std::optional<dispatch::Refusal>(effects.refusal) : std::nullopt;
  }
  std::optional<TrainStatus> status(TrainId /*train*/) override { return std::nullopt; }
  std::optional<dispatch::Refusal> send(TrainId /*train*/, const TrainCommand& /*command*/,
                                        const std::string& /*by*/) override {
    return std::nullopt;
  }

  switchbox::State& state(BoxId box) {
    return boxes_.try_emplace(box, switchbox::State{switchbox::seed(scenario_, plan_, box)}).first->second;
  }

  // Brings everything back, and returns whether anything had failed.
  bool recover() {
    calls_left_ = -1;
    return std::exchange(dead_, std::nullopt).has_value();
  }

 private:
  bool gets_through(BoxId box) {
    if (calls_left_-- == 0) dead_ = box;
    return !dead_ || (dead_ != box && failure_ != Failure::ctl_dies);
  }

  const Scenario& scenario_;
  const Plan& plan_;
  int calls_left_;
  Failure failure_;
  std::optional<BoxId> dead_;
  std::map<BoxId, switchbox::State> boxes_;
};

TEST(commands, a_change_of_direction_is_all_or_nothing_with_a_crash_at_every_step) {
  using enum FailingLine::Failure;
  const Scenario scenario = parse_scenario(kOneTrain);
  const Plan plan = make_plan(scenario);
  const SegmentId segment = *scenario.network.segments.named("S2");
  std::map<Direction, int> endings;
  for (const auto failure : {box_dies_before_saving, box_dies_after_saving, ctl_dies}) {
    for (int call = 0;; ++call) {
      FailingLine line(scenario, plan, call, failure);
      const dispatch::Desk desk{scenario, plan, line};
      const switchbox::Durable& a = line.state(scenario[segment].a_box).durable;
      const switchbox::Durable& b = line.state(scenario[segment].b_box).durable;
      const auto agree = [&] { return a.rules[Track{2}].direction == b.rules[Track{0}].direction; };

      const dispatch::Refusal refusal =
          carry_out(desk, {.verb = Verb::direction, .target = segment, .direction = Direction::ba}).refusal;
      EXPECT_TRUE(agree() || b.action) << "a train could get the segment half changed, call " << call;
      const bool failed = line.recover();
      EXPECT_EQ(refusal.empty(), !failed);
      EXPECT_EQ(settle_direction(desk, segment, "test"), "");
      EXPECT_TRUE(agree() && !a.action && !b.action) << "call " << call;
      if (!failed) break;
      ++endings[a.rules[Track{2}].direction];
    }
  }
  EXPECT_THAT(endings, ElementsAre(testing::Key(Direction::ba), testing::Key(Direction::both)));
}

}  // namespace
}  // namespace railmesh::test
