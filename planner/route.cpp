#include "planner/route.hpp"

#include <fmt/core.h>

#include <cmath>

#include "planner/paths.hpp"

namespace railmesh::planner {
namespace {

constexpr std::string_view kNeverMoves =
    "repeats but hardly moves; give it stops that are well over its length apart";

class RouteLayer {
 public:
  RouteLayer(Draft& draft, const std::set<SegmentId>& parked)
      : draft_(draft),
        journey_(draft.journey),
        network_(draft.scenario.network),
        stops_(draft.train().stops),
        finder_(network_, parked, draft.type().length + draft.scenario.settings.overlap) {}

  void lay() {
    find_useful_spots();
    set_out();
    if (draft_.train().repeat) {
      lay_laps();
    } else {
      for (std::uint32_t stop = 0; stop < stops_.size(); ++stop) go_to(stop);
    }
    if (!journey_.leaves && !journey_.calls.empty()) end_at_last_call();
    for (const Leg& leg : journey_.legs) add_entry_curves(leg);
    require(journey_.legs.back().steps_end == journey_.steps.size(), "every step lies in a leg");
  }

 private:
  Leg& leg() { return journey_.legs.back(); }

  [[noreturn]] void refuse_stop(std::string_view from, std::uint32_t stop) const {
    draft_.refuse(fmt::format(
        "cannot get from {} to {}{}; mind the segments' directions, and that a train reverses only at a stop",
        from, stops_[stop].name, stop + 1 < stops_.size() ? " and go on from there" : ""));
  }

  // A platform is of use only if the train can go on from it to the rest of its stops.
  void find_useful_spots() {
    for (const Stop& stop : stops_) useful_.push_back(finder_.spots(stop));
    for (bool again = !stops_.empty(); again;) {
      again = false;
      for (std::uint32_t stop = stops_.size() - (draft_.train().repeat ? 0 : 1); stop-- > 0;) {
        const std::uint32_t next = (stop + 1) % stops_.size();
        const std::vector<Spot> targets = useful_[next];
        again |= std::erase_if(useful_[stop],
                               [&](const Spot& spot) { return !finder_.reaches(spot, targets); }) > 0;
        if (useful_[stop].empty()) refuse_stop(stops_[stop].name, next);
      }
      again &= draft_.train().repeat;
    }
  }

  // The train faces the first stop that is not the segment that it stands on.
  [[nodiscard]] Heading first_heading(SegmentId start) const {
    const auto elsewhere = std::ranges::find_if(
        stops_, [&](const Stop& stop) { return stop.portal || !contains(stop.platforms, Platform{start}); });
    const auto cost = [&](Heading heading) {
      if (elsewhere == stops_.end()) return allows(network_[start].direction, heading) ? 0 : kInfinity;
      const auto path = finder_.ahead({{start}, heading, 0}, useful_[elsewhere - stops_.begin()]);
      return path ? path->cost : kInfinity;
    };
    return cost(Heading::ba) < cost(Heading::ab) ? Heading::ba : Heading::ab;
  }

  // A train that fouled a point at the start would need a lock that it has never been granted.
  void refuse_unless_clear(const Step& step) const {
    const Metres room = step.clear_to - step.clear_from;
    const Metres needs = draft_.type().length + kLastGap;
    if (room == step.end - step.start || room >= needs) return;
    draft_.refuse(
        fmt::format("cannot start on {}: it needs {:g} m clear of the points, and the segment has {:g} m; "
                    "choose a longer one",
                    network_[step.segment].name, needs, std::max(0.0, room)));
  }

  void set_out() {
    journey_.legs.emplace_back();
    Metres head = 0;
    if (const auto* portal = std::get_if<BoxId>(&draft_.train().start)) {
      journey_.enters = true;
      const Heading heading = network_[*portal].b.empty() ? Heading::ba : Heading::ab;
      here_ = {{network_[*portal].segment_of(Track{})}, heading, 0};
      add_step(here_.platform.segment);
    } else {
      const SegmentId start = std::get<SegmentId>(draft_.train().start);
      here_ = {{start}, first_heading(start), 0};
      add_step(start);
      const Step& step = journey_.steps.front();
      refuse_unless_clear(step);
      head = starting_place(draft_, step);
      const auto halts_here = [&](const Platform& platform) {
        return platform.segment == start && platform.halt;
      };
      if (!stops_.empty() && std::ranges::any_of(stops_[0].platforms, halts_here)) {
        head = std::min(head, step.clear_from + draft_.type().length + 2 * kPassingMargin);
      }
    }
    // The train knows this place exactly, but only to a metre either way if it is commissioned there.
    leg().head = {head - 2, head};
  }

  // Lays laps until one begins as an earlier one did, and then enough more that the legs on either side
  // of the jump back have the same past and the same future.
  void lay_laps() {
    std::vector<std::pair<Spot, LegIndex>> beginnings;
    while (!journey_.lap || journey_.legs.size() <= 2 * index(journey_.lap->from) - index(journey_.lap->to)) {
      for (std::uint32_t stop = 0; stop < stops_.size(); ++stop) go_to(stop);
      if (journey_.lap) continue;
      const LegIndex legs = journey_.legs.end_id();
      const auto earlier = std::ranges::find(beginnings, here_, &std::pair<Spot, LegIndex>::first);
      if (earlier == beginnings.end()) {
        beginnings.emplace_back(here_, legs);
      } else if (earlier->second == legs) {
        draft_.refuse(kNeverMoves);
      } else {
        journey_.lap = Lap{.from = legs + (index(legs) - index(earlier->second)), .to = legs};
      }
    }
    check_lap(*journey_.lap);
  }

  // A lap that passes no beacon would leave the train less sure of its place each time round.
  void check_lap(const Lap& lap) const {
    const auto doubt = [&](LegIndex each) {
      return journey_.legs[each].head.high - journey_.legs[each].head.low;
    };
    if (doubt(lap.from) > doubt(lap.to) + kRounding) draft_.refuse(kNeverMoves);
    for (LegIndex each = lap.to; each < lap.from; ++each) {
      const Metres last_aim = journey_.calls[journey_.legs[each + 1].first_call - 1].curve.aim;
      if (last_aim > journey_.legs[each].head.high + kArrivalWindow) return;
    }
    draft_.refuse(kNeverMoves);
  }

  void go_to(std::uint32_t stop) {
    std::optional<Path> path = finder_.ahead(here_, useful_[stop]);
    if (!path && journey_.calls.empty()) {
      refuse_stop(journey_.enters ? network_[std::get<BoxId>(draft_.train().start)].name
                                  : network_[here_.platform.segment].name,
                  stop);
    }
    if (!path) path = reverse_for(stop);
    for (const SegmentId segment : path->segments) add_step(segment);
    here_ = path->end;
    journey_.leaves = stops_[stop].portal.has_value();
    if (!journey_.leaves) add_call(stop);
  }

  Path reverse_for(std::uint32_t stop) {
    const std::uint32_t from = journey_.calls.back().stop;
    end_at_last_call();
    journey_.calls.back().reverses = true;
    const Curve curve = journey_.calls.back().curve;
    const Leg old = leg();
    const Metres rear = lowest_rear(draft_, old, curve.aim);
    const Metres mirror = 2 * journey_.steps.back().end;
    const Metres length = draft_.type().length;
    if (journey_.enters && journey_.legs.size() == 1 && rear <= 0) {
      draft_.refuse(
          fmt::format("would reverse at {} before it is clear of its portal; choose a stop further in",
                      stops_[from].name));
    }
    journey_.legs.push_back({.first_step = old.steps_end,
                             .steps_end = old.steps_end,
                             .first_call = journey_.calls.end_id(),
                             .head = {mirror - curve.aim + length, mirror - rear - kPassingMargin}});

    // It sets off over whatever it may be standing on.
    here_ = finder_.reversed(here_);
    std::optional<Path> path;
    for (StepIndex step = old.steps_end; step-- > old.first_step;) {
      if (step + 1 < old.steps_end && journey_.steps[step + 1].clear_from < rear) break;
      const SegmentId segment = journey_.steps[step].segment;
      if (!allows(network_[segment].direction, here_.heading)) {
        draft_.refuse(fmt::format(
            "would reverse at {} while on the one-way segment {}; choose another stop or a shorter train",
            stops_[from].name, network_[segment].name));
      }
      if (step + 1 < old.steps_end) here_ = {{segment}, here_.heading, 0};
      add_step(segment);
      const bool stands_at_stop = path && path->segments.empty();
      if (stands_at_stop) {
        path->end = {{segment}, here_.heading, 0};
      } else {
        path = finder_.ahead(here_, useful_[stop]);
      }
    }
    if (!path) refuse_stop(stops_[from].name, stop);
    return *path;
  }

  [[nodiscard]] Acceleration descent(const Step& step) const {
    return std::max(0.0, -kGravity * network_[step.segment].rise(step.heading));
  }

  void add_step(SegmentId id) {
    const Segment& segment = network_[id];
    const TrainType& type = draft_.type();
    const Metres start = journey_.steps.empty() ? 0 : journey_.steps.back().end;
    require(leg().steps_end == leg().first_step ||
                network_[journey_.steps.back().segment].exit(here_.heading) == segment.entry(here_.heading),
            "each step of a leg joins the one before");
    Step step{id, here_.heading, start, start + segment.length};
    step.clear_from = start + segment.clear_from(here_.heading);
    step.clear_to = start + segment.clear_to(here_.heading);
    step.pull = descent(step);
    if (!can_hold(type, step.pull)) {
      draft_.refuse(fmt::format("cannot be stopped on the descent of {}; give type {} stronger brakes",
                                segment.name, type.name));
    }
    if (type.acceleration <= kGravity * segment.rise(step.heading)) {
      draft_.refuse(fmt::format("cannot start on the climb of {}; give type {} more acceleration",
                                segment.name, type.name));
    }
    for (StepIndex behind = leg().steps_end; behind-- > leg().first_step;) {
      if (start - journey_.steps[behind].end > type.length + braking_reach(type, type.max_speed, step.pull))
        break;
      step.pull = std::max(step.pull, descent(journey_.steps[behind]));
    }
    journey_.steps.push_back(step);
    ++leg().steps_end;
  }

  void add_call(std::uint32_t stop) {
    const Step& step = journey_.steps.back();
    const bool at_halt = here_.platform.halt.has_value();
    const bool first_of_leg = journey_.calls.size() == leg().first_call;
    const Metres earliest = first_of_leg ? leg().head.high : journey_.calls.back().curve.aim;
    Metres aim = earliest;  // where it stands already, if that will do
    if (at_halt) {
      aim = std::max(aim, aim_at_halt(draft_, leg(), step, step.start + here_.along));
    } else if (here_.along > 0 && (journey_.enters || journey_.steps.size() > 1)) {
      aim = std::max(aim, aim_in_segment(draft_, leg(), step));
    }
    const Metres room = at_halt ? room_at_halt(draft_, step) : draft_.stand_off_in(step);
    journey_.calls.push_back(
        {.stop = stop, .step = leg().steps_end - 1, .curve = stop_at_platform(stop, aim, room)});
  }

  // Where the front may be, for the train to be at this stop. The platform is on one of the leg's last steps.
  [[nodiscard]] Interval platform_of(const Stop& stop) const {
    const Metres length = draft_.type().length;
    for (const Step& step : journey_.steps_of(journey_.legs.back()) | std::views::reverse) {
      const auto platform = std::ranges::find(stop.platforms, step.segment, &Platform::segment);
      if (platform == stop.platforms.end()) continue;
      if (!platform->halt) return {step.start, step.end + length};
      const Metres halt = step.start + network_[step.segment].along(step.heading, *platform->halt);
      return {std::max(step.start, halt - length - kHaltReach),
              std::min(step.end, halt + kHaltReach) + length};
    }
    fail("a route leads over the platform of each stop");
  }

  // However wrong its odometer and however reckless its driver, the train comes to rest at the platform.
  [[nodiscard]] Curve stop_at_platform(std::uint32_t stop, Metres aim, Metres room) {
    const Step& step = journey_.steps.back();
    const Interval platform = platform_of(stops_[stop]);
    while (lowest_head(draft_, leg(), aim) <= platform.low && aim < platform.high) aim += 1;
    const bool stays_put = journey_.steps.size() == 1 && aim == leg().head.high && !journey_.enters;
    const Metres least = stand_off(draft_.type(), 0, step.pull);
    const Metres spare = platform.high - aim;
    if (spare < (stays_put ? 0 : least - kLastGap)) {
      draft_.refuse(
          fmt::format("cannot be sure of stopping at {}: it may come to rest {:.0f} m beyond; lengthen the "
                      "platform's segment or choose another stop",
                      stops_[stop].name, least - spare));
    }
    return stop_curve(draft_.type(), aim, std::clamp(spare + kLastGap, least, room), step.pull);
  }

  // The train will hold nothing beyond this segment, so its room to stop must end short of any fouling point.
  void end_at_last_call() {
    Call& call = journey_.calls.back();
    const Step& step = journey_.steps.back();
    const bool never_moved = journey_.steps.size() == 1 && call.curve.aim == leg().head.high;
    const Metres room = step.clear_to - call.curve.aim;
    const Metres least = stand_off(draft_.type(), 0, step.pull);
    if (call.curve.danger + kLastGap <= step.clear_to + kRounding) return;
    if (room < least && !never_moved) {
      draft_.refuse(
          fmt::format("cannot end or reverse at {}: segment {} is {:.0f} m too short to stop in; lengthen it "
                      "or choose another stop",
                      stops_[call.stop].name, network_[step.segment].name, least - room + 0.5));
    }
    call.curve = stop_curve(draft_.type(), call.curve.aim, std::max(room, least), step.pull);
  }

  // A limit holds until the rear has left it, so the descents just ahead count too.
  void add_entry_curves(const Leg& each) {
    const TrainType& type = draft_.type();
    for (StepIndex i = each.first_step; i < each.steps_end; ++i) {
      Step& step = journey_.steps[i];
      const Metres reach = step.end + type.length + type.max_speed * (type.brake_delay + 1);
      Acceleration pull = step.pull;
      for (StepIndex ahead = i + 1; ahead < each.steps_end && journey_.steps[ahead].start < reach; ++ahead) {
        pull = std::max(pull, descent(journey_.steps[ahead]));
      }
      const Segment& segment = network_[step.segment];
      if (const Speed lowest = lowest_limit(type, pull); std::min(segment.speed, type.max_speed) < lowest) {
        draft_.refuse(
            fmt::format("cannot be kept to {:g} km/h on {}, since it gathers too much speed before its brake "
                        "bites; raise the limit to {:.0f} km/h, or give type {} a shorter brake_delay",
                        to_kmh(std::min(segment.speed, type.max_speed)), segment.name,
                        std::ceil(to_kmh(lowest)), type.name));
      }
      step.entry = slow_curve(type, step.start, segment.speed, pull);
    }
  }

  Draft& draft_;
  Journey& journey_;
  const Network& network_;
  const std::vector<Stop>& stops_;
  PathFinder finder_;
  std::vector<std::vector<Spot>> useful_;  // for each stop
  Spot here_;
};

}  // namespace

void lay_route(Draft& draft, const std::set<SegmentId>& parked) {
  RouteLayer(draft, parked).lay();
}

std::uint32_t steps_stood_on(const Journey& journey, const Leg& leg) {
  if (leg.first_step == 0) return journey.enters ? 0 : 1;
  std::uint32_t count = 1;
  while (leg.first_step + count < leg.steps_end && count < leg.first_step &&
         journey.steps[leg.first_step + count - 1].clear_to <= leg.head.high + kPassingMargin &&
         journey.steps[leg.first_step + count].segment == journey.steps[leg.first_step - 1 - count].segment) {
    ++count;
  }
  return count;
}

}  // namespace railmesh::planner
