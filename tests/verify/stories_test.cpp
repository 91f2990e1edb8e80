#include <gmock/gmock.h>

#include "formats/files.hpp"
#include "tests/verify/lines.hpp"
#include "verify/protocol/judge.hpp"
#include "verify/protocol/playback.hpp"
#include "verify/protocol/verify.hpp"

namespace railmesh::verify {
namespace {

using testing::HasSubstr;

// Too few states for the unreduced search to find a shorter story, which keeps these tests quick.
const Options kBrief{.limits = {.states = 300}};

TestLine reserving_nothing() {
  TestLine line("meet");
  const SegmentId single = *line.scenario.network.segments.named("S");
  line.spoil_claims([&](Claim& claim) {
    if (claim.segment == single) claim.claims = {};
  });
  line.spoil_route();
  return line;
}

// What is wrong once the train has moved, with no leave to.
std::string after_moving(const TestLine& test, TrainId train) {
  Line line(test.scenario, test.plan);
  System system(line, {}, 0);
  World world = line.initial({});
  return describe(test.scenario, system.apply(world, {Event::Kind::move, train}).breach.value()).text;
}

// Shows SAFE-11 and SAFE-13.
TEST(stories, wrong_claims_cost_time_and_never_separation) {
  const auto verdict_with = [](const std::string& name, auto change) {
    TestLine line(name);
    line.spoil_claims(change);
    return verify_protocol(line.scenario, line.plan).verdict;
  };
  const auto releases_too_soon = [](Claim& claim) {
    if (claim.segment) claim.release = {};
  };
  const auto locks_the_wrong_way = [](Claim& claim) {
    if (claim.claims.lock) claim.claims.lock->way = Way{1};
  };
  const auto guards_the_wrong_way = [](Claim& claim) {
    if (claim.claims.flank) claim.claims.flank = Way(1 - index(*claim.claims.flank));
  };
  EXPECT_EQ(verdict_with("meet", releases_too_soon), Verdict::stuck);
  EXPECT_EQ(verdict_with("meet", locks_the_wrong_way), Verdict::stuck);
  EXPECT_EQ(verdict_with("flank", guards_the_wrong_way), Verdict::stuck);
}

// Shows SAFE-1.
TEST(stories, train_on_track_that_it_has_not_reserved_is_caught) {
  const TestLine line = reserving_nothing();
  const Result result = verify_protocol(line.scenario, line.plan, kBrief);
  ASSERT_EQ(result.verdict, Verdict::unsafe);
  EXPECT_EQ(result.counter_examples.at(0).finding.rule, "consistency");
  EXPECT_THAT(result.counter_examples[0].finding.text, HasSubstr("T1 is on S, which"));
}

// Shows SAFE-2.
TEST(stories, train_on_a_point_that_lies_against_it_is_caught) {
  EXPECT_EQ(after_moving(TestLine("flank"), TrainId{0}), "T1 is on point P, which moves or lies against it");
}

TEST(stories, flank_point_that_lies_the_wrong_way_is_caught) {
  TestLine line("flank");
  Box& point = line.scenario.network.boxes.front();
  std::swap(point.b.front(), point.b.back());
  point.flanks.front().way = Way{0};
  line.plan = make_plan(line.scenario);
  EXPECT_EQ(after_moving(line, TrainId{0}), "T1 relies on point Q to protect its flank, and it does not");
}

// The paper's third requirement.
TEST(stories, permission_to_enter_another_trains_segment_is_caught) {
  TestLine line("swap");
  const SegmentId taken = *line.scenario.network.segments.named("B1");
  line.spoil_claims([&](Claim& claim) {
    if (claim.segment == taken) claim.claims.reserved = {Direction::none, Direction::none, Direction::ab};
  });
  line.spoil_route();
  const Result result = verify_protocol(line.scenario, line.plan, kBrief);
  EXPECT_EQ(result.counter_examples.at(0).finding.text, "T1 may enter B1, which T2 is on or may enter too");
}

TEST(stories, train_that_moves_without_leave_collides) {
  EXPECT_EQ(after_moving(TestLine("block"), TrainId{1}), "T2 and T1 are both on S2");
}

TEST(stories, no_step_of_a_story_can_be_left_out) {
  const TestLine spoilt = reserving_nothing();
  const Script script = verify_protocol(spoilt.scenario, spoilt.plan, kBrief).counter_examples.at(0).script;
  Line line(spoilt.scenario, spoilt.plan);
  System system(line, {}, script.old_messages);
  EXPECT_TRUE(play(system, line.initial({}), script.events).breach);
  for (std::size_t step = 0; step < script.events.size(); ++step) {
    std::vector<Event> fewer = script.events;
    fewer.erase(fewer.begin() + step);
    EXPECT_FALSE(play(system, line.initial({}), fewer).breach) << step;
  }
}

TEST(stories, saved_story_fails_again_until_the_fault_is_mended) {
  const TestLine spoilt = reserving_nothing();
  const CounterExample found = verify_protocol(spoilt.scenario, spoilt.plan, kBrief).counter_examples.at(0);
  const std::string file = testing::TempDir() + "railmesh-" + std::to_string(getpid()) + ".story";
  write_file(file, script_text(spoilt.scenario, found.script, found.finding, found.steps));
  const Script saved = read_script(spoilt.scenario, file);
  std::filesystem::remove(file);

  EXPECT_EQ(replay(spoilt.scenario, spoilt.plan, saved).counter_examples.at(0).steps, found.steps);
  const TestLine mended("meet");
  EXPECT_EQ(replay(mended.scenario, mended.plan, saved).verdict, Verdict::ok);
}

TEST(stories, deadlock_says_who_waits_for_whom_and_is_drawn) {
  const TestLine line("swap");
  const CounterExample found = verify_protocol(line.scenario, line.plan).counter_examples.at(0);
  EXPECT_EQ(found.finding.text,
            "2 trains can never go on: T1, on A1, waits for B1, which T2 holds; T2, on B1, waits for A1, "
            "which T1 holds");
  EXPECT_EQ(found.doomed_after, 0);
  EXPECT_THAT(draw_chart(line.scenario, found.scenes),
              testing::ElementsAre("      P     Q     T1    T2",
                                   "   1  |     |     *     |     begins to ask for the way ahead",
                                   "   2  |     |     |     *     begins to ask for the way ahead",
                                   "   3  |<----------------|     wants A1",
                                   "   4  |---------------->|     has nothing; must wait for T1",
                                   "   5  |     |<----|     |     wants B1",
                                   "   6  |     |---->|     |     has nothing; must wait for T2"));
}

}  // namespace
}  // namespace railmesh::verify
