#include "planner/standing.hpp"

#include <fmt/core.h>

#include <span>

namespace railmesh::planner {
namespace {

// The approach beacons keep the front's interval well short of this.
constexpr Metres kSurelyPassed = 3000;

// At a halt even a reckless driver is stopped within this of the aim, if the brakes allow it.
constexpr Metres kRoomAtHalt = 25;

// A halt's platform reaches this far beyond the train at either end.
constexpr Metres kPlatformSpare = 45;

std::vector<Metres> roads_in(const Draft& draft, const Step& step) {
  const Segment& segment = draft.scenario[step.segment];
  std::vector<Metres> places;
  for (const Road& road : segment.roads) places.push_back(step.start + segment.along(step.heading, road.at));
  std::ranges::sort(places, std::greater{});
  return places;
}

bool blocks_a_road(std::span<const Metres> roads, Metres rear, Metres aim, Metres stand_off) {
  return std::ranges::any_of(roads,
                             [&](Metres road) { return road >= rear && road - stand_off < aim - kRounding; });
}

// As far on as the segment allows, or else short of a road if the whole train then fits.
template <typename Rear>
Metres furthest_clear_aim(const Draft& draft, const Step& step, Rear rear) {
  const Metres off = draft.stand_off_in(step);
  const std::vector<Metres> roads = roads_in(draft, step);
  const Metres at_end = step.clear_to - off;
  if (!blocks_a_road(roads, rear(at_end), at_end, off)) return at_end;
  for (const Metres road : roads) {
    const Metres aim = road - off;
    if (aim <= at_end && rear(aim) >= step.clear_from && !blocks_a_road(roads, rear(aim), aim, off))
      return aim;
  }
  return at_end;
}

// A train has called only if its front is certainly on the platform's segment.
Metres inside(const Draft& draft, const Leg& leg, const Step& step, Metres aim) {
  aim = std::max(aim, step.start);
  while (lowest_head(draft, leg, aim) <= step.start) aim += 1;
  return aim;
}

}  // namespace

void Draft::refuse(std::string_view why) const {
  throw InputError(train().source, fmt::format("train {} {}", train().name, why));
}

Metres lowest_head(const Draft& draft, const Leg& leg, Metres aim) {
  const Metres high = aim - kArrivalWindow;
  Interval anchor = leg.head;
  const auto low = [&] {
    return anchor.low + std::max(0.0, high - anchor.high) * (1 - kOdometerError) / (1 + kOdometerError);
  };
  const auto steps = draft.journey.steps_of(leg);
  for (auto step = std::ranges::lower_bound(steps, high - kSurelyPassed, {}, &Step::end);
       step != steps.end() && step->start < high; ++step) {
    for (const Beacon& beacon : draft.beacons.on(step->segment, step->heading)) {
      const Metres at = step->start + beacon.along;
      if (at > leg.head.high && (at < high - kSurelyPassed || at < low()))
        anchor = {at - kBeaconError, at + kBeaconError};
    }
  }
  return low();
}

Metres lowest_rear(const Draft& draft, const Leg& leg, Metres aim) {
  return lowest_head(draft, leg, aim) - draft.type().length - kPassingMargin;
}

Metres aim_in_segment(const Draft& draft, const Leg& leg, const Step& step) {
  return inside(draft, leg, step,
                furthest_clear_aim(draft, step, [&](Metres aim) { return lowest_rear(draft, leg, aim); }));
}

Metres room_at_halt(const Draft& draft, const Step& step) {
  return stand_off(draft.type(), std::min(draft.scenario.settings.overlap, kRoomAtHalt), step.pull);
}

Metres aim_at_halt(const Draft& draft, const Leg& leg, const Step& step, Metres halt) {
  const Metres length = draft.type().length;
  const Metres off = draft.stand_off_in(step);
  const std::vector<Metres> roads = roads_in(draft, step);
  const Metres room = room_at_halt(draft, step);
  Metres last = std::min(step.clear_to - off,
                         halt + length + std::min(kPlatformSpare / 2, kHaltReach - kPassingMargin - room));

  // A long overlap is cut short where it would keep the train from its platform.
  if (lowest_head(draft, leg, last) <= halt - length - kPlatformSpare)
    last = std::max(last, std::min(halt, step.clear_to - room));
  const Metres centred = inside(draft, leg, step, std::min(halt + length / 2, last));

  // Walk outwards from the centred place, a metre at a time, for as long as the platform lasts.
  for (int shift = 0; shift < 2 * length + kPlatformSpare; ++shift) {
    for (const Metres aim : {centred - shift, centred + shift}) {
      if (aim > last || blocks_a_road(roads, aim - length, aim, off)) continue;
      const Metres low = lowest_head(draft, leg, aim);
      const bool on_platform = low > std::max(step.start, halt - length - kPlatformSpare);
      if (on_platform && !blocks_a_road(roads, low - length - kPassingMargin, aim, off)) return aim;
    }
  }
  return centred;
}

Metres starting_place(const Draft& draft, const Step& step) {
  const Metres length = draft.type().length;
  const Metres aim =
      furthest_clear_aim(draft, step, [&](Metres head) { return head - length - 2 * kPassingMargin; });
  return aim >= step.clear_from + length + 2 * kPassingMargin
             ? aim
             : (step.clear_from + length + step.clear_to) / 2;
}

}  // namespace railmesh::planner
