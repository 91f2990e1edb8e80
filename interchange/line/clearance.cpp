#include "interchange/line/clearance.hpp"

#include <cmath>

#include "interchange/survey/geography.hpp"

namespace railmesh::importers {
namespace {

struct GaugeFigures {
  Metres spacing = 0;  // between the centres of two tracks at the fouling point
  Metres least = 0;    // a map that parts the tracks sooner is a diagram
  Metres usual = 0;
  Metres most = 0;  // no real point is so slender, though a loop drawn with few nodes is
};
constexpr GaugeFigures kStandardGauge{3.5, 20, 40, 200};
constexpr GaugeFigures kNarrowGauge{2.8, 10, 20, 60};
constexpr int kFurthestFoulingPoint = 200;  // metres

// A mark in the further half belongs to the point at the other end.
std::optional<Metres> marked_on(const Rail& branch) {
  if (branch.fouling_marks.empty()) return std::nullopt;
  const Metres at = branch.fouling_marks.front().at;
  return at > 0 && at <= std::min<Metres>(kFurthestFoulingPoint, branch.length / 2) ? std::optional(at)
                                                                                    : std::nullopt;
}

std::optional<Metres> where_apart(const Rail& one, const Rail& other, Metres spacing) {
  if (one.shape.empty() || other.shape.empty()) return std::nullopt;
  for (int at = 1; at <= std::min<Metres>({kFurthestFoulingPoint, one.length, other.length}); ++at) {
    if (distance(*place_at(one, at), *place_at(other, at)) >= spacing) return at;
  }
  return std::nullopt;
}

}  // namespace

Clearance clearance_between(const Rail& one, const Rail& other, std::optional<Metres> given) {
  if (const auto marked = std::max({given, marked_on(one), marked_on(other)}))
    return {std::ceil(*marked), Clearance::Origin::source};
  const GaugeFigures& gauge = one.narrow_gauge && other.narrow_gauge ? kNarrowGauge : kStandardGauge;
  const std::optional<Metres> apart = where_apart(one, other, gauge.spacing);
  if (apart >= gauge.least) return {std::min(*apart, gauge.most), Clearance::Origin::geometry};
  return {gauge.usual, Clearance::Origin::usual};
}

}  // namespace railmesh::importers
