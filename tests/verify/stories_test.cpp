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

TestLine releasing_too_soon() {
  TestLine line("meet");
  line.spoil_claims([](Claim& claim) { claim.release = claim.segment ? 0 : claim.release; });
  return line;
}

// Shows SAFE-1.
TEST(stories, train_that_releases_the_track_under_it_is_caught) {
  const TestLine line = releasing_too_soon();
  const Result result = verify_protocol(line.scenario, line.plan, kBrief);
  ASSERT_EQ(result.verdict, Verdict::unsafe);
  EXPECT_EQ(result.counter_examples.at(0).finding.rule, "consistency");
  EXPECT_THAT(result.counter_examples[0].finding.text, HasSubstr("T1 is on S, which"));
}

// Shows SAFE-2.
TEST(stories, point_that_is_locked_the_wrong_way_is_caught) {
  TestLine line("meet");
  line.spoil_claims([](Claim& claim) {
    if (claim.claims.lock) claim.claims.lock->way = 1;
  });
  const Result result = verify_protocol(line.scenario, line.plan, kBrief);
  EXPECT_THAT(result.counter_examples.at(0).finding.text, HasSubstr("which moves or lies against it"));
}

TEST(stories, flank_point_that_lies_the_wrong_way_is_caught) {
  TestLine line("flank");
  line.spoil_claims([](Claim& claim) {
    if (claim.claims.flank) claim.claims.flank = 1 - *claim.claims.flank;
  });
  EXPECT_EQ(verify_protocol(line.scenario, line.plan, kBrief).counter_examples.at(0).finding.rule, "flank");
}

// The paper's third requirement.
TEST(stories, permission_to_enter_another_trains_segment_is_caught) {
  TestLine line("swap");
  const SegmentId taken = *line.scenario.network.segments.named("B1");
  line.spoil_claims([&](Claim& claim) {
    if (claim.segment == taken) claim.claims.reserved = {Direction::none, Direction::none, Direction::ab};
  });
  const Result result = verify_protocol(line.scenario, line.plan, kBrief);
  EXPECT_EQ(result.counter_examples.at(0).finding.text, "T1 may enter B1, which T2 is on or may enter too");
}

TEST(stories, train_that_moves_without_leave_collides) {
  const TestLine block("block");
  Line line(block.scenario, block.plan);
  System system(line, {}, 0);
  World world = line.initial({});
  const auto breach = system.apply(world, {Event::Kind::move, TrainId{1}}).breach;
  EXPECT_EQ(describe(block.scenario, breach.value()).text, "T2 and T1 are both on S2");
}

TEST(stories, no_step_of_a_story_can_be_left_out) {
  const TestLine spoilt = releasing_too_soon();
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
  const TestLine spoilt = releasing_too_soon();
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
