#include "verify/protocol/reduction.hpp"

#include <gtest/gtest.h>

#include <set>

#include "tests/verify/lines.hpp"
#include "verify/protocol/verify.hpp"

namespace railmesh::verify {
namespace {

// The box's whole state, and what each train wants and believes there.
using Situation = std::pair<Serial, std::string>;

std::set<Situation> situations_at(BoxId box, Line& line, const View& view, const Faults& faults) {
  System system(line, view, 0);
  World world = line.initial(faults);
  Reduction reduction(system, world);
  std::set<Situation> seen;
  Model model = reduction.model();
  model.expand = [&, expand = model.expand](BytesView state, Expansion& expansion) {
    reduction.unpack(state, world);
    std::string links;
    for (const Line::Wire& wire : line.wires(box)) {
      const Link* link = line.at(world, wire.train).link_to(box);
      links += link == nullptr ? "|"
                               : describe(line.scenario, box, link->wants.claims) + "/" +
                                     describe(line.scenario, box, link->held) + "|";
    }
    seen.emplace(world.parts[line.slot_of(box)], links);
    expand(state, expansion);
  };
  EXPECT_EQ(search(model).verdict, Verdict::ok);
  return seen;
}

TEST(reduction, close_up_meets_every_situation_that_the_unreduced_search_does) {
  const TestLine block("block");
  for (const Faults& faults : {Faults{}, Faults{.cancels = 1}, Faults{.crashes = 1}}) {
    Line line(block.scenario, block.plan);
    const BoxId middle = *block.scenario.network.boxes.named("K");
    const std::set<Situation> all = situations_at(middle, line, {}, faults);
    EXPECT_GT(all.size(), 30);
    EXPECT_TRUE(std::ranges::includes(situations_at(middle, line, {middle, Pace::ideal}, faults), all));
    EXPECT_TRUE(std::ranges::includes(situations_at(middle, line, {middle, Pace::prompt}, faults), all));
  }
}

TEST(reduction, close_up_meets_every_situation_around_a_wipe) {
  const TestLine lone("lone");
  Line line(lone.scenario, lone.plan, Numbering::epochs);
  const BoxId box{0};
  const std::set<Situation> all = situations_at(box, line, {}, {.wipes = 2});
  EXPECT_GT(all.size(), situations_at(box, line, {}, {}).size());
  EXPECT_TRUE(std::ranges::includes(situations_at(box, line, {box, Pace::ideal}, {.wipes = 2}), all));
}

TEST(reduction, keeps_the_verdict_with_fewer_states) {
  for (const auto& [name, verdict] : {std::pair("block", Verdict::ok), std::pair("swap", Verdict::stuck)}) {
    const TestLine line(name);
    const Result reduced = verify_protocol(line.scenario, line.plan, {.old_messages = 0});
    const Result whole = verify_protocol(line.scenario, line.plan, {.old_messages = 0, .reduce = false});
    EXPECT_EQ(reduced.verdict, verdict);
    EXPECT_EQ(whole.verdict, verdict);
    EXPECT_LT(reduced.extent.states, whole.extent.states);
  }
}

TEST(reduction, versions_keep_their_order_and_nothing_else) {
  Channel early{.at_box = 0, .on_disk = 0};
  early.grow_older();
  Channel late = early;
  late.grow_older();
  late.close_gaps_in_ages();
  EXPECT_EQ(late, early);
  EXPECT_EQ(late.order_at_box(0), Order::newer);
  EXPECT_EQ(late.order_at_box(2), Order::older);
}

}  // namespace
}  // namespace railmesh::verify
