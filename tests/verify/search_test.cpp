#include "verify/search/search.hpp"

#include <gmock/gmock.h>

#include "verify/search/budget.hpp"

namespace railmesh::verify {
namespace {

using testing::ElementsAre;
using Graph = std::vector<std::vector<std::uint8_t>>;

// Each move is named after the state that it leads to.
Model model_of(const Graph& graph, std::uint8_t goal, std::optional<std::uint8_t> forbidden = std::nullopt) {
  const auto expand = [=](BytesView state, Expansion& expansion) {
    expansion.goals = state[0] == goal ? 1 : 0;
    for (const std::uint8_t next : graph[state[0]]) {
      if (next == forbidden) {
        expansion.violate(next, 7);
      } else {
        expansion.add(next, Bytes{next});
      }
    }
  };
  return {{0}, expand, 1};
}

Model endless_counter() {
  const auto expand = [](BytesView state, Expansion& expansion) {
    Bytes next(state.begin(), state.end());
    for (std::size_t digit = 0; ++next[digit] == 0;) ++digit;
    expansion.add(0, next);
  };
  return {Bytes(8), expand, 1};
}

TEST(search, violation_is_reached_the_shortest_way) {
  const Outcome outcome = search(model_of({{1, 3}, {2}, {4}, {4}}, 0, 4));
  EXPECT_EQ(outcome.verdict, Verdict::unsafe);
  EXPECT_THAT(outcome.violation.value().moves, ElementsAre(3, 4));
}

TEST(search, goal_that_lies_back_round_a_cycle_can_still_be_reached) {
  const Outcome outcome = search(model_of({{1}, {2}, {3, 0}, {2}}, 0));
  EXPECT_EQ(outcome.verdict, Verdict::ok);
  EXPECT_EQ(outcome.extent.states, 4);
}

TEST(search, cycle_that_never_meets_the_goal_is_stuck) {
  const Outcome outcome = search(model_of({{1, 2}, {}, {3}, {2}}, 1));
  EXPECT_EQ(outcome.verdict, Verdict::stuck);
  EXPECT_THAT(outcome.doomed->moves, ElementsAre(2));
}

TEST(search, story_of_a_deadlock_goes_on_to_the_dead_end) {
  EXPECT_THAT(search(model_of({{1, 2}, {}, {3}, {4}, {}}, 1)).jammed->moves, ElementsAre(2, 3, 4));
}

TEST(search, each_limit_gives_unknown_and_never_ok_or_stuck) {
  for (const auto& [limits, limit] :
       {std::pair(Limits{.states = 5000}, Limit::states), std::pair(Limits{.bytes = 100'000}, Limit::memory),
        std::pair(Limits{.seconds = -1}, Limit::time)}) {
    const Outcome outcome = search(endless_counter(), limits);
    EXPECT_EQ(outcome.verdict, Verdict::unknown);
    EXPECT_EQ(outcome.limit, limit);
  }
}

TEST(search, searches_that_share_a_budget_add_up_their_states_but_not_their_memory) {
  std::size_t reported = 0;
  Budget budget({.states = 100, .bytes = 900, .progress = [&](const Extent& all) { reported = all.states; }});
  budget.spend({.states = 30, .bytes = 800});
  budget.spend({.states = 50, .bytes = 200});
  EXPECT_EQ(budget.spent().bytes, 800);
  EXPECT_EQ(budget.left().bytes, 900);
  EXPECT_EQ(budget.left().states, 20);
  budget.left().progress({.states = 5});
  EXPECT_EQ(reported, 85);
  budget.spend({.states = 21});
  EXPECT_EQ(budget.left().states, 0);
}

}  // namespace
}  // namespace railmesh::verify
