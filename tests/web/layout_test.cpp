#include "web/diagram/layout.hpp"

#include <gmock/gmock.h>

#include "tests/web/lines.hpp"
#include "web/diagram/axis.hpp"
#include "web/diagram/untangle.hpp"

namespace railmesh::web {
namespace {

void for_many_layouts(const std::function<void(const Scenario&, const Layout&)>& check) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    const Scenario scenario = tangle(seed);
    for (const Pixels width : {360, 1040}) {
      SCOPED_TRACE(fmt::format("seed {}, width {}", seed, width));
      check(scenario, lay_out(scenario, width, std::array{Callout{SegmentId{1}, "#1 T1, T2"}}));
    }
  }
}

TEST(Layout, a_loop_lies_beside_the_main_line_even_if_its_points_list_it_differently) {
  const Strip strip = lay_strip(one_loop());
  EXPECT_EQ(strip.segments[kS1].lane, 0);
  EXPECT_EQ(strip.segments[kLee1].lane, 0);
  EXPECT_EQ(strip.segments[kLee2].lane, 1);
  EXPECT_EQ(strip.segments[kS2].lane, 0);
}

TEST(Layout, a_siding_goes_to_the_side_where_it_cuts_no_track) {
  // The main line, a loop, and a siding that leaves the main line beside the loop.
  const Table<BoxId, Pixels> x{0, 900, 100, 300, 200, 800};
  const Chains chains{
      .all = {{.a_box = BoxId{0}, .b_box = BoxId{1}},
              {.a_box = BoxId{2}, .b_box = BoxId{3}, .leaves = ChainId{0}, .joins = ChainId{0}},
              {.a_box = BoxId{4}, .b_box = BoxId{5}, .leaves = ChainId{0}}}};
  const std::vector<Lane> lanes = untangled(chains, x, {0, 1, 2});
  EXPECT_LT((lanes[1] - lanes[0]) * (lanes[2] - lanes[0]), 0);
}

TEST(Layout, no_two_tracks_share_a_place) {
  for_many_layouts([](const Scenario&, const Layout& layout) {
    for (const StripSegment& one : layout.strip.segments) {
      for (const StripSegment& other : layout.strip.segments) {
        ASSERT_FALSE(&one != &other && one.lane == other.lane && one.flat.overlaps(other.flat));
      }
    }
  });
}

TEST(Layout, labels_stay_in_the_picture_and_off_each_other) {
  for_many_layouts([](const Scenario&, const Layout& layout) {
    for (const Label& one : layout.labels) {
      ASSERT_TRUE(one.across.from > -0.01 && one.across.to < layout.width + 0.01) << one.text;
      ASSERT_TRUE(one.down.from >= 0 && one.down.to <= layout.height) << one.text;
      const Span down{one.down.from + 0.01, one.down.to - 0.01};
      for (const Label& other : layout.labels) {
        ASSERT_FALSE(&one != &other && one.across.overlaps(other.across) && down.overlaps(other.down))
            << one.text << " on " << other.text;
      }
    }
  });
}

TEST(Layout, every_metre_of_a_wrapped_segment_is_drawn_once) {
  for_many_layouts([](const Scenario& scenario, const Layout& layout) {
    Table<SegmentId, Metres> reached(scenario.network.segments.size());
    for (const Piece& piece : layout.pieces) {
      ASSERT_NEAR(piece.metres.front(), reached[piece.segment], 1e-6);
      ASSERT_TRUE(std::ranges::is_sorted(piece.metres));
      ASSERT_TRUE(piece.points.front().x >= 0 && piece.points.back().x <= layout.width);
      reached[piece.segment] = piece.metres.back();
    }
    for (const SegmentId id : scenario.network.segments.ids()) ASSERT_EQ(reached[id], scenario[id].length);
  });
}

TEST(Layout, a_caption_leaves_out_the_station) {
  const Scenario scenario = one_loop();
  EXPECT_EQ(caption(scenario.network, kLee2), "2");
  EXPECT_EQ(caption(scenario.network, kS1), "S1");
}

TEST(Lettering, text_is_cut_between_letters) {
  EXPECT_EQ(shortened("Nærum", 5), "Nærum");
  EXPECT_EQ(shortened("Nærum", 3), "Næ…");
  EXPECT_THAT(wrapped("holds S1, ææææææææ", {10, 1}, 6),
              testing::ElementsAre("holds", "S1,", "ææææææ", "ææ"));
}

TEST(Axis, the_tracks_of_a_loop_share_their_stretch) {
  const Axis axis = axis_of(one_loop().network);
  EXPECT_DOUBLE_EQ(axis.at(kLee2, 0), 4000);
  EXPECT_DOUBLE_EQ(axis.at(kLee2, 1), 4300);
  EXPECT_DOUBLE_EQ(axis.to, 6300);
  EXPECT_DOUBLE_EQ(axis.boxes[kP2], 4300);
  EXPECT_DOUBLE_EQ(axis.boxes[kX1], 1200);
}

TEST(Axis, stations_halts_and_portals_are_marked_in_order) {
  using testing::FieldsAre;
  EXPECT_THAT(axis_of(one_loop().network).marks,
              testing::ElementsAre(FieldsAre("West", 0, true), FieldsAre("Moor", 2500, true),
                                   FieldsAre("Lee", 4150, false), FieldsAre("East", 6300, true)));
}

}  // namespace
}  // namespace railmesh::web
