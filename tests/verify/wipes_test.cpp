#include <gmock/gmock.h>

#include "tests/verify/lines.hpp"
#include "verify/protocol/counter_example.hpp"
#include "verify/protocol/playback.hpp"
#include "verify/protocol/story.hpp"
#include "verify/protocol/verify.hpp"

namespace railmesh::verify {
namespace {

using testing::ElementsAre;

// Every step must be possible, and safe.
std::vector<std::string> sentences_of(const TestLine& test, const std::vector<Event>& events) {
  Line line(test.scenario, test.plan, Numbering::exact);
  System system(line, {}, kDefaultOldMessages);
  World world = start_for(line, events);
  const Playback playback = play(system, world, events);
  EXPECT_EQ(playback.played, events.size());
  EXPECT_FALSE(playback.breach);
  std::vector<std::string> sentences;
  for (const Event& event : std::span(events).first(playback.played))
    sentences.push_back(narrate(system, world, event).sentence);
  return sentences;
}

// Shows SAFE-17. The search found this story with `may_be_same` always true.
TEST(wipes, train_comes_back_under_an_epoch_that_it_has_used_and_believes_no_earlier_life) {
  const TestLine line("lone");
  const Script script = read_script(line.scenario, "tests/verify/lines/lone.story");
  const std::vector<std::string> told = sentences_of(line, script.events);
  const auto under_1025 = testing::StartsWith("T is commissioned at 950 m on S1, under epoch 1025.");
  EXPECT_THAT(told, testing::Contains(under_1025).Times(2));
  EXPECT_THAT(told.back(), testing::EndsWith("under epoch 1025) that it has S1, S2, lock; confirmed."));
  EXPECT_EQ(replay(line.scenario, line.plan, script).verdict, Verdict::ok);
}

// Shows SAFE-18.
TEST(wipes, train_is_commissioned_before_its_box_and_the_operator_restates_what_both_forgot) {
  using enum Event::Kind;
  EXPECT_THAT(
      sentences_of(TestLine("lone"), {{wipe_train},
                                      {wipe_box},
                                      {commission_box},
                                      {commission_train},
                                      {commission_box},
                                      {resume},
                                      {advance},
                                      {request},
                                      {unblock}}),
      ElementsAre("T loses its journal, and restarts blank.",
                  "J loses its journal, and restarts blank. T now has nothing there.",
                  "J stays as it is: the operator cannot commission J, since T refuses: the train is not "
                  "commissioned.",
                  "T is commissioned at 950 m on S1, under epoch 1025. It now wants S1 at J.",
                  "J is commissioned from what the trains say. T now has S1 there.",
                  "T is told by the operator to resume.",
                  "T begins to ask for the way ahead. It now wants S1, S2 at J.", "J hears T: wants S1, S2.",
                  "J is told by the operator to unblock the segments whose rules were lost. T now has S1, S2 "
                  "there."));
}

// Shows SAFE-18.
TEST(wipes, withdrawal_that_every_box_forgot_is_remembered_only_by_a_computer_that_heard_it) {
  using enum Event::Kind;
  const TestLine line("lone");
  EXPECT_EQ(sentences_of(line, {{withdraw}, {wipe_box}, {commission_box}}).back(),
            "J is commissioned from what the trains say.");
  EXPECT_THAT(
      sentences_of(line,
                   {{withdraw, {}, {}, Event::kOutOfReach}, {wipe_box}, {commission_box}, {withdraw_again}}),
      ElementsAre("T is taken off the track and withdrawn, with its computer out of reach.",
                  "J loses its journal, and restarts blank.",
                  "J is commissioned from what the trains say. T now has S1 there.",
                  "T is withdrawn again, for the boxes that have forgotten it."));
}

TEST(wipes, withdrawing_one_train_of_a_deadlock_lets_the_other_finish) {
  const TestLine line("swap");
  for (const std::uint32_t reach : {0U, Event::kOutOfReach}) {
    Script script = read_script(line.scenario, "tests/verify/lines/swap.story");
    script.events.push_back({Event::Kind::withdraw, TrainId{0}, {}, reach});
    const Result result = replay(line.scenario, line.plan, script);
    EXPECT_EQ(result.verdict, Verdict::ok);
    EXPECT_EQ(result.remark, "every step was played");
  }
}

TEST(wipes, finding_of_a_deadlock_names_the_procedures_that_are_refused) {
  const TestLine test("lone");
  Line line(test.scenario, test.plan, Numbering::exact);
  System system(line, {}, 0);
  const Failure both_blank{{{Event::Kind::wipe_train}, {Event::Kind::wipe_box}}, {TrainId{0}}};
  EXPECT_THAT(tell(system, both_blank).finding.text,
              testing::EndsWith("T, on S1, is not commissioned; the operator cannot commission J, since T "
                                "refuses: the train is not commissioned"));
}

TEST(wipes, operator_finds_the_front_on_a_segment_that_the_train_is_on) {
  for (const char* name : {"short", "reverse", "crossing", "follow"}) {
    const TestLine line(name);
    for (const TrainId train : line.scenario.trains.ids()) {
      for (const Position& place :
           lay_course(line.scenario, line.plan[train], line.scenario.type_of(train).length)) {
        if (!place.whereabouts) continue;
        EXPECT_THAT(place.segments, testing::Contains(place.whereabouts->segment)) << name;
      }
    }
  }
}

}  // namespace
}  // namespace railmesh::verify
