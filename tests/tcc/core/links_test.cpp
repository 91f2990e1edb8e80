// The link layer on its own, asked for things that no right plan would ask for.

#include "tcc/links.hpp"

#include <gtest/gtest.h>

#include "formats/scenario_file.hpp"

namespace railmesh::tcc {
namespace {

constexpr std::string_view kFlankedLoop = R"(
railmesh: 1
segments: [{id: S, length: 900}, {id: L1, length: 300}, {id: L2, length: 300}, {id: T, length: 900}]
boxes:
  - {id: W, kind: portal, b: S}
  - {id: P, kind: point, a: S, b: [L1, L2], flank: {L1: {Q: L2}}}
  - {id: Q, kind: point, a: [L1, L2], b: T}
  - {id: E, kind: buffer, a: T}
)";
constexpr BoxId kW{0};
constexpr BoxId kP{1};
constexpr BoxId kQ{2};
constexpr SegmentId kS{0};
constexpr SegmentId kL1{1};
constexpr SegmentId kL2{2};
constexpr SegmentId kT{3};
constexpr Direction kAb = Direction::ab;
constexpr Direction kNone = Direction::none;
constexpr Entry kIntoLoop{kP, Heading::ab, kS, kL1};
constexpr Passage kFirst{Way{0}, Heading::ab};
constexpr Passage kSecond{Way{1}, Heading::ab};

class link_layer : public testing::Test {
 protected:
  link_layer() {
    links.ledger.commissioned = true;
    granted(kP, at_p);
    granted(kQ, at_q);
  }

  Claims want(BoxId box, const Claims& claims, const Reach& reach) {
    Changes changes;
    return restate(line.network, links, box, claims, reach, changes).wants.claims;
  }

  void granted(BoxId box, const Claims& claims, std::optional<Seconds> confirmed = 10) {
    want(box, claims, {});
    Changes changes;
    hear(links, {.box = box, .version = links.ledger.latest, .held = claims, .confirmed = confirmed},
         changes);
  }

  [[nodiscard]] bool may(const Entry& entry, Seconds since = 0) const {
    return may_enter(line.network, links, entry, since);
  }

  Scenario line = parse_scenario(kFlankedLoop);
  Links links;
  const Claims at_p{{kAb, kAb, kNone}, kFirst};
  const Claims at_q{{kAb, kNone, kNone}, {}, Way{1}};
};

// Shows SAFE-11, as do the next four.
TEST_F(link_layer, a_train_enters_with_the_segment_at_both_ends_and_a_fresh_confirmation) {
  EXPECT_TRUE(may(kIntoLoop, 10));
  EXPECT_FALSE(may(kIntoLoop, 11));
}

TEST_F(link_layer, neither_end_may_lack_the_reservation_or_have_it_the_other_way) {
  for (const Direction wrong : {kNone, Direction::ba}) {
    granted(kP, {{kAb, wrong, kNone}, kFirst});
    EXPECT_FALSE(may(kIntoLoop));
    granted(kP, at_p);
    granted(kQ, {{wrong, kNone, kNone}, {}, Way{1}});
    EXPECT_FALSE(may(kIntoLoop));
    granted(kQ, at_q);
    EXPECT_TRUE(may(kIntoLoop));
  }
}

TEST_F(link_layer, only_a_confirmed_lock_for_that_very_way_will_do) {
  granted(kP, {at_p.reserved, kSecond});
  EXPECT_FALSE(may(kIntoLoop));
  granted(kP, {at_p.reserved, {}, Way{0}});
  EXPECT_FALSE(may(kIntoLoop));
  granted(kP, at_p, std::nullopt);
  EXPECT_FALSE(may(kIntoLoop));
}

TEST_F(link_layer, the_flank_is_taken_from_the_track_and_not_from_the_plan) {
  granted(kQ, {at_q.reserved, {}, Way{0}});
  EXPECT_FALSE(may(kIntoLoop));
  EXPECT_EQ(unconfirmed(line.network, links, kIntoLoop, 0), kQ);
  granted(kQ, {});
  EXPECT_EQ(unconfirmed(line.network, links, kIntoLoop, 0), kQ);
}

TEST_F(link_layer, a_buffer_stop_needs_no_reservation_and_a_portal_only_its_lock) {
  granted(kQ, {{kNone, kNone, kAb}, kSecond});
  EXPECT_TRUE(may({kQ, Heading::ab, kL2, kT}));
  const Entry out{kW, Heading::ba, kS, {}};
  EXPECT_FALSE(may(out));
  granted(kW, {.lock = Passage{Way{0}, Heading::ba}});
  EXPECT_TRUE(may(out));
  EXPECT_FALSE(may({kW, Heading::ab, {}, kS}));
  granted(kW, {{kAb, kNone, kNone}, kFirst});
  EXPECT_TRUE(may({kW, Heading::ab, {}, kS}));
}

// Shows SAFE-13, as does the next.
TEST_F(link_layer, it_keeps_what_lies_within_reach_whatever_it_is_told) {
  const Reach reach{{kS, kL1}, {kIntoLoop}};
  EXPECT_EQ(want(kP, {}, reach), at_p);
  EXPECT_EQ(want(kQ, {}, reach), at_q);
  EXPECT_TRUE(may(kIntoLoop));
}

TEST_F(link_layer, it_gives_up_what_lies_beyond_reach) {
  const Reach other_track{{kL2}, {{kP, Heading::ab, kS, kL2}}};
  EXPECT_EQ(want(kP, {}, other_track), Claims{});
  EXPECT_EQ(want(kQ, {}, other_track), Claims{});

  granted(kQ, {.flank = Way{0}});
  EXPECT_EQ(want(kQ, {}, {{}, {kIntoLoop}}), Claims{}) << "that way protects nothing";
  granted(kP, {.flank = Way{1}});
  EXPECT_EQ(want(kP, {}, {{}, {kIntoLoop}}), Claims{}) << "the entry's flank is at another point";
  granted(kQ, {.lock = kFirst});
  EXPECT_EQ(want(kQ, {}, {{}, {kIntoLoop}}), Claims{}) << "the entry is at another box";
}

// Shows SAFE-17.
TEST_F(link_layer, it_believes_no_reply_to_an_earlier_life_unless_the_box_names_none) {
  links.ledger.life = Life{7};
  const auto believed_from = [&](Life life) {
    want(kW, {}, {});
    want(kW, {.lock = kFirst}, {});
    Changes changes;
    hear(links, {.box = kW, .version = links.ledger.latest, .held = {.lock = kFirst}, .life = life}, changes);
    return held_at(links, kW).lock.has_value();
  };
  EXPECT_FALSE(believed_from(Life{6}));
  EXPECT_TRUE(believed_from(Life{7}));
  EXPECT_TRUE(believed_from(Life::unnamed));
}

TEST_F(link_layer, a_journal_of_release_1_0_gets_a_name_as_it_starts_and_others_keep_theirs) {
  for (const auto& [before, after] : {std::pair(Life::unnamed, Life::first), std::pair(Life{7}, Life{7})}) {
    links.ledger.life = before;
    EXPECT_TRUE(start(links).save);
    EXPECT_EQ(request_on({}, links, 0, 0).life, after);
  }
}

// Shows SAFE-19.
TEST_F(link_layer, it_learns_the_limits_from_a_reply_and_sends_a_receipt_if_asked) {
  links.ledger.links.back().limits_unknown = true;
  EXPECT_FALSE(knows_its_limits(links));
  Changes changes;
  hear(links,
       {.box = kQ, .version = links.ledger.latest, .revision = {1, 5}, .held = at_q, .asks_receipt = true},
       changes);
  EXPECT_TRUE(knows_its_limits(links));
  EXPECT_EQ(changes.send, std::vector{kQ});
  EXPECT_EQ(request_on({}, links, 1, 0).receipt, (Revision{1, 5}));
}

}  // namespace
}  // namespace railmesh::tcc
