#include "monitor/daemon/judge.hpp"

#include "tests/runtime/support.hpp"

namespace railmesh::monitor {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

constexpr BoxId kJ1{1};
constexpr TrainId kT1{0};
const Claims kWest{{Direction::ab}};

class Hearing : public testing::Test, Judge::Clerk {
 protected:
  explicit Hearing(bool simulated) : judge(one_loop(), simulated, *this) {}

  void box_says(std::uint64_t sequence, const Claims& held, std::uint64_t oldest = 1) {
    const BoxStatus status{kJ1, true, {1, sequence}, {Record{kT1, {1, 1}, {kWest}, held}}};
    judge.take({kJ1, "", 1, sequence, oldest, 0, status}, now);
  }
  void train_believes_it_holds_west() {
    const TrainStatus status{kT1, true, 1, {Link{kJ1, {1, 1}, {kWest}, kWest}}, {{1, 1}}};
    judge.take({kT1, "", 1, 1, 1, 0, status}, now);
  }
  void heartbeat(std::optional<NodeId> node, std::uint64_t sequence, std::uint64_t oldest = 1) {
    judge.take({node, "", 1, sequence, oldest}, now);
  }
  void train_is_on_s1(std::uint64_t sequence, TrainId train) {
    judge.take({{}, "", 1, sequence, 1, 1, Event(TrainMoved{train, {SegmentId{1}}, 100})}, now);
  }
  void cut(Seconds time, std::uint64_t events, std::vector<wire::Mark> marks = {}) {
    judge.take({{}, "", 1, events, 1, time, wire::Cut{++cuts, std::move(marks)}}, now);
  }

  void reply(std::optional<NodeId> /*source*/, const wire::Receipt& receipt) override {
    if (receipt.resend_from > 0) asked_for.push_back(receipt.resend_from);
    answers += receipt.heard ? 1 : 0;
    judged = std::max(judged, receipt.judged);
  }
  void on_violation(const Finding& finding) override { violations.push_back(finding.rule); }
  void on_gap(const Finding& finding) override { gaps.push_back(finding.text); }
  void on_status(Seconds /*time*/, const wire::Status& /*status*/) override {}
  void on_silence(Seconds /*time*/, NodeId /*node*/, bool /*silent*/) override {}

  Judge judge;
  Seconds now = 100;
  std::uint64_t cuts = 0;
  std::uint64_t judged = 0;
  int answers = 0;
  std::vector<std::uint64_t> asked_for;
  std::vector<std::string> violations;
  std::vector<std::string> gaps;
};

struct SimulatedLine : Hearing {
  SimulatedLine() : Hearing(true) {}
};

struct DeployedLine : Hearing {
  DeployedLine() : Hearing(false) {}

  void pass(int seconds, bool box_is_heard) {
    for (; seconds > 0; --seconds) {
      heartbeat(kT1, 1);
      if (box_is_heard) heartbeat(kJ1, 1);
      judge.tick(++now);
    }
  }
};

TEST_F(SimulatedLine, a_dropped_event_is_fetched_again_before_the_verdict) {
  train_is_on_s1(1, kT1);
  cut(2, 2);
  EXPECT_THAT(asked_for, ElementsAre(2));
  EXPECT_EQ(judged, 0);
  train_is_on_s1(2, TrainId{1});
  EXPECT_EQ(judged, 1);
  EXPECT_THAT(violations, Contains("collision"));
}

TEST_F(SimulatedLine, events_that_cannot_be_had_again_are_reported) {
  heartbeat({}, 9, 5);
  EXPECT_THAT(gaps, ElementsAre("the world lost 4 reports"));
  EXPECT_THAT(asked_for, ElementsAre(5));
}

TEST_F(SimulatedLine, a_late_status_is_waited_for_and_is_no_violation) {
  box_says(1, {});
  train_believes_it_holds_west();
  for (const Seconds time : {1, 100}) cut(time, 0, {{kJ1, 1, 2, true}, {kT1, 1, 1, true}});
  EXPECT_EQ(judged, 0);
  box_says(2, kWest);
  EXPECT_EQ(judged, 2);
  EXPECT_THAT(violations, IsEmpty());
}

TEST_F(SimulatedLine, a_belief_that_the_box_does_not_share_is_a_violation) {
  box_says(1, {});
  train_believes_it_holds_west();
  for (const Seconds time : {1, 100}) cut(time, 0, {{kJ1, 1, 1, true}, {kT1, 1, 1, true}});
  EXPECT_THAT(violations, ElementsAre("consistency"));
}

TEST_F(SimulatedLine, a_box_that_died_with_its_last_report_unsent_is_not_blamed) {
  box_says(1, {});
  cut(0, 0, {{kJ1, 1, 1, true}});
  train_believes_it_holds_west();
  for (const Seconds time : {1, 100}) cut(time, 0, {{kJ1, 1, 2, false}, {kT1, 1, 1, true}});
  EXPECT_EQ(judged, 3);
  EXPECT_THAT(violations, IsEmpty());
}

TEST_F(DeployedLine, a_belief_that_the_box_does_not_share_is_a_violation) {
  box_says(1, {});
  train_believes_it_holds_west();
  pass(30, true);
  EXPECT_THAT(violations, ElementsAre("consistency"));
}

TEST_F(DeployedLine, a_silent_box_is_reported_and_not_blamed) {
  box_says(1, {});
  train_believes_it_holds_west();
  pass(30, false);
  EXPECT_THAT(violations, IsEmpty());
  EXPECT_THAT(gaps, Contains(testing::StartsWith("J1 is silent")));
}

TEST_F(DeployedLine, a_node_with_slow_heartbeats_is_answered_and_is_silent_after_twenty_seconds) {
  const auto box_is_silent = Contains(testing::StartsWith("J1 is silent"));
  judge.take({.node = kJ1, .life = 1, .may_slow = true}, now);
  pass(19, false);
  EXPECT_EQ(answers, 1);
  EXPECT_THAT(gaps, testing::Not(box_is_silent));
  pass(1, false);
  EXPECT_THAT(gaps, box_is_silent);
}

TEST_F(DeployedLine, a_gap_is_asked_for_once_and_again_if_nothing_comes) {
  box_says(1, kWest);
  box_says(3, kWest);
  box_says(4, kWest);
  EXPECT_THAT(asked_for, ElementsAre(2));
  ++now;
  heartbeat(kJ1, 4);
  EXPECT_THAT(asked_for, ElementsAre(2, 2));
}

}  // namespace
}  // namespace railmesh::monitor
