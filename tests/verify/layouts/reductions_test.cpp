// The reductions must change no verdict, on wrong control tables least of all.

#include <random>

#include "tests/verify/layouts/examples.hpp"
#include "verify/layouts/verify_layout.hpp"

namespace railmesh::layouts {
namespace {

// A two-way loop, with runs of plain track before the signals and between them.
constexpr const char* kLongLoop = R"(
railmesh: 1
segments: [{id: W, length: 9}, {id: W1, length: 9}, {id: W2, length: 9}, {id: A1, length: 9}, {id: A2, length: 9},
  {id: A3, length: 9}, {id: B1, length: 9}, {id: B2, length: 9}, {id: B3, length: 9}, {id: E1, length: 9}, {id: E, length: 9}]
boxes: [{id: In, kind: portal, b: W}, {id: Out, kind: portal, a: E},
  {id: P, kind: point, a: W2, b: [A1, B1]}, {id: Q, kind: point, a: [A3, B3], b: E1},
  {id: J1, kind: boundary, a: W, b: W1}, {id: J2, kind: boundary, a: W1, b: W2}, {id: J3, kind: boundary, a: A1, b: A2},
  {id: J4, kind: boundary, a: A2, b: A3}, {id: J5, kind: boundary, a: B1, b: B2}, {id: J6, kind: boundary, a: B2, b: B3},
  {id: J7, kind: boundary, a: E1, b: E}]
signals: [{id: DownHome, from: W, to: W1}, {id: DownStart, from: A3, to: E1},
  {id: UpHome, from: E, to: E1}, {id: UpStart, from: B1, to: W2}]
routes:
  - {id: DownIn, signal: DownHome, points: {P: A1}, clear: [W1, W2, A1, A2, A3], release: {P: A1}}
  - {id: DownOut, signal: DownStart, points: {Q: A3}, clear: [E1], release: {Q: E}}
  - {id: UpIn, signal: UpHome, points: {Q: B3}, clear: [E1, B3, B2, B1], release: {Q: B3}}
  - {id: UpOut, signal: UpStart, points: {P: B1}, clear: [W2, W1], release: {P: W}}
)";

void make_a_slip(Scenario& layout, std::mt19937& random) {
  const auto any = [&](auto& list) -> auto& { return *(list.begin() + random() % list.size()); };
  const auto any_segment = [&] { return static_cast<SegmentId>(random() % layout.network.segments.size()); };
  SignalRoute& route = any(layout.interlocking->routes);
  const unsigned kind = random() % 6;
  if (kind == 0 && !route.clear.empty()) std::erase(route.clear, SegmentId{any(route.clear)});
  if (kind == 1) route.clear.push_back(any_segment());
  if (kind == 2) route.red.push_back(static_cast<SignalId>(random() % layout.interlocking->signals.size()));
  if (kind == 3 && !route.release.empty()) any(route.release).segment = any_segment();
  if (kind == 4 && !route.points.empty()) route.points.pop_back();
  if (kind == 5 && !route.points.empty()) {
    PointEntry& entry = any(route.points);
    entry.segment = any(layout[entry.point].branches());
  }
}

TEST(layouts, the_reductions_change_no_verdict) {
  std::mt19937 random(1);
  std::map<Verdict, int> seen;
  for (const Scenario& sound :
       {parse_scenario(kLongLoop), example_layout("terminus"), example_layout("crossover")}) {
    for (int round = 0; round < 9; ++round) {
      Scenario layout = sound;
      for (int slips = 0; slips <= round % 3; ++slips) make_a_slip(layout, random);
      const Verdict verdict = verify_layout(layout).verdict;
      EXPECT_EQ(verdict, verify_layout(layout, {.reduce = false}).verdict) << scenario_text(layout);
      ++seen[verdict];
    }
  }
  for (const Verdict verdict : {Verdict::ok, Verdict::unsafe, Verdict::stuck}) EXPECT_GT(seen[verdict], 0);
}

}  // namespace
}  // namespace railmesh::layouts
