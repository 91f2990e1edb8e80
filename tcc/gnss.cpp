#include "tcc/gnss.hpp"

#include <cmath>
#include <numbers>
#include <utility>

namespace railmesh::tcc {
namespace {

// Over a longer gap the odometer's own error could hide a jump.
constexpr Metres kLongestGapBetweenFixes = 200;

struct Offset {
  Metres east = 0;
  Metres north = 0;
};

// On the plane that touches the WGS 84 ellipsoid half way between the two.
Offset offset_between(const Coordinate& from, const Coordinate& to) {
  constexpr Metres kEquatorRadius = 6'378'137;
  constexpr double kEccentricitySquared = 6.69437999014e-3;
  constexpr double kRadians = std::numbers::pi / 180;
  const double latitude = kRadians * (from.latitude + to.latitude) / 2;
  const double squeeze = 1 - kEccentricitySquared * std::pow(std::sin(latitude), 2);
  const Metres a_degree = kRadians * kEquatorRadius / std::sqrt(squeeze);
  return {std::remainder(to.longitude - from.longitude, 360) * a_degree * std::cos(latitude),
          (to.latitude - from.latitude) * a_degree * (1 - kEccentricitySquared) / squeeze};
}

void widen(std::optional<Interval>& hull, const Interval& part) {
  hull = hull ? Interval{std::min(hull->low, part.low), std::max(hull->high, part.high)} : part;
}

// The parts of a segment within `radius` of `centre`, from its A end.
std::vector<Interval> parts_within(const Segment& segment, const Coordinate& centre, Metres radius) {
  std::vector<Interval> parts;
  Metres drawn = 0;
  for (std::size_t i = 1; i < segment.coordinates.size(); ++i) {
    const Offset piece = offset_between(segment.coordinates[i - 1], segment.coordinates[i]);
    const Offset target = offset_between(segment.coordinates[i - 1], centre);
    const Metres length = std::hypot(piece.east, piece.north);
    if (length == 0) continue;
    const Metres along = (target.east * piece.east + target.north * piece.north) / length;
    const Metres aside = (target.east * piece.north - target.north * piece.east) / length;
    if (std::abs(aside) <= radius) {
      const Metres half_chord = std::sqrt(radius * radius - aside * aside);
      const Interval part{std::max(0.0, along - half_chord), std::min(length, along + half_chord)};
      if (part.low <= part.high) parts.push_back({drawn + part.low, drawn + part.high});
    }
    drawn += length;
  }
  // The stated length is the true one, and what the drawing has gained or lost may lie anywhere.
  const Metres missing = segment.length - drawn;
  for (Interval& part : parts) part = {part.low + std::min(0.0, missing), part.high + std::max(0.0, missing)};
  return parts;
}

}  // namespace

std::optional<Interval> match_fix(const Network& network, std::span<const Step> steps, const Interval& head,
                                  const SatelliteFix& fix) {
  const Metres radius = fix.error + kSurveyError;
  if (!(fix.error >= 0) || !std::isfinite(radius + fix.place.latitude + fix.place.longitude)) return {};
  const Interval near{head.low - radius, head.high + radius};
  std::optional<Interval> hull;
  for (auto step = std::ranges::lower_bound(steps, near.low, {}, &Step::end);
       step != steps.end() && step->start <= near.high; ++step) {
    const Segment& segment = network[step->segment];
    if (segment.coordinates.size() < 2) return {};
    for (const Interval& part : parts_within(segment, fix.place, radius)) {
      const Metres one = step->start + segment.along(step->heading, part.low);
      const Metres other = step->start + segment.along(step->heading, part.high);
      const Interval place{std::min(one, other), std::max(one, other)};
      if (place.high >= near.low && place.low <= near.high) widen(hull, place);
    }
  }
  return hull;
}

std::optional<Interval> SatelliteCheck::bounds(const Network& network, std::span<const Step> leg,
                                               const Interval& head, const TrainReading& reading) {
  if (std::exchange(beacon_, reading.beacon) != reading.beacon) jumped_ = false;
  if (!reading.fix || leg.empty() || std::exchange(fix_, reading.fix) == reading.fix || jumped_) return {};

  const auto match = match_fix(network, leg, head, *reading.fix);
  const Metres run = reading.odometer - last_.odometer;
  const bool reversed = std::exchange(leg_start_, leg.front().start) != leg.front().start;
  if (!match || reversed || run > kLongestGapBetweenFixes) agreeing_ = 0;
  if (!match) return {};

  // Against the first of the agreeing fixes as well as the last, so that small steps cannot add up.
  const Sample sample{(match->low + match->high) / 2, reading.odometer};
  if (agreeing_ == 0) first_ = last_ = sample;
  const auto contradicts = [&](const Sample& earlier) {
    const Metres since = sample.odometer - earlier.odometer;
    const Metres tolerance =
        (reading.fix->error + kSurveyError) / 2 + since * kOdometerError / (1 - kOdometerError);
    return std::abs(sample.place - earlier.place - since) > tolerance;
  };
  jumped_ = contradicts(first_) || contradicts(last_);
  last_ = sample;
  if (jumped_) agreeing_ = 0;
  // A receiver that is stuck agrees with the odometer of a train that stands.
  if (jumped_ || run <= 0) return {};
  agreeing_ = std::min(agreeing_ + 1, kFixesToTrust);
  return agreeing_ == kFixesToTrust ? match : std::nullopt;
}

}  // namespace railmesh::tcc
