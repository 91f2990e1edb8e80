#include "interchange/line/starter_trains.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "formats/scenario_parts.hpp"
#include "planner/braking.hpp"
#include "planner/plan.hpp"

namespace railmesh::importers {
namespace {

struct Size {
  Metres train = 0;
  Metres overlap = 0;

  // Between the fouling points, with the position error at both ends.
  [[nodiscard]] bool fits(const Segment& segment) const {
    return train + overlap + 2 * kOdometerError * segment.length + 4 * kBeaconError <=
           segment.clear_to(Heading::ab) - segment.clear_from(Heading::ab);
  }
};
constexpr std::array<Size, 6> kSizes{{{60, 50}, {60, 20}, {40, 10}, {25, 10}, {15, 5}, {8, 2}}};
constexpr Size kSmallestOfUse = kSizes[3];  // a track that is too short for this does not shrink the trains

// The largest size that fits every station track and loop that is of any use, and some segment.
std::size_t largest_size(const Network& network) {
  const auto suits = [&](const Size& size) {
    const auto has_room = [&](const Segment& segment) {
      const bool in_loop =
          network[segment.a_box].b.size() > 1 && network[segment.a_box].b == network[segment.b_box].a;
      return (segment.station.empty() && !in_loop) || size.fits(segment) || !kSmallestOfUse.fits(segment);
    };
    return std::ranges::all_of(network.segments, has_room) &&
           std::ranges::any_of(network.segments, [&](const Segment& one) { return size.fits(one); });
  };
  return std::min<std::size_t>(std::ranges::find_if(kSizes, suits) - kSizes.begin(), kSizes.size() - 1);
}

void set_size(Scenario& scenario, const Size& size) {
  constexpr Speed kTopSpeed = from_kmh(160);
  const Speed fastest = std::ranges::max(scenario.network.segments | std::views::transform(&Segment::speed));
  const auto steepness = [](const Segment& segment) { return std::abs(segment.gradient); };
  const Acceleration pull =
      kGravity * std::ranges::max(scenario.network.segments | std::views::transform(steepness));
  // So that it can climb and hold any slope.
  const double extra_tenths = std::max(0.0, std::ceil(10 * pull) - 2);
  scenario.settings.overlap = size.overlap;
  scenario.train_types = {{.name = "railcar",
                           .length = size.train,
                           .max_speed = std::min(fastest, kTopSpeed),
                           .acceleration = (8 + extra_tenths) / 10,
                           .service_brake = (6 + extra_tenths) / 10,
                           .emergency_brake = (11 + extra_tenths) / 10,
                           .brake_delay = 2}};

  // Only a gentle train with a quick brake can be kept to walking pace.
  const Speed slowest = std::ranges::min(scenario.network.segments | std::views::transform(&Segment::speed));
  if (TrainType& type = scenario.train_types.front(); slowest < lowest_limit(type, pull)) {
    type.acceleration = (4 + extra_tenths) / 10;
    type.brake_delay = 0.5;
  }
}

class StarterRouter {
 public:
  StarterRouter(const Network& network, Size size)
      : network_(network), size_(size), stops_(stops_by_name(network)) {}

  // The run that passes most stops, and then the longest. If it can, it avoids the ends of earlier runs.
  std::optional<Train> next_train(Heading heading, Seconds dwell) {
    const std::vector<SegmentId> path = best_path(heading);
    if (path.empty()) return std::nullopt;
    Train train{.name = free_name(heading == Heading::ab ? "Down" : "Up"), .start = path.front()};
    if (const auto portal = portal_at(path.front(), opposite(heading))) train.start = *portal;
    const std::optional<BoxId> exit = portal_at(path.back(), heading);
    for (const SegmentId id : path) {
      const Segment& segment = network_[id];
      const bool stands_here = (id == path.front() && std::holds_alternative<SegmentId>(train.start)) ||
                               (id == path.back() && !exit);
      if (!size_.fits(segment)) continue;
      if (!segment.station.empty() && !stands_here) train.stops.push_back(stops_.at(segment.station));
      std::vector<Halt> halts = segment.halts;
      if (heading == Heading::ba) std::ranges::reverse(halts);
      for (const Halt& halt : halts) {
        const bool under_train =
            id == path.front() &&
            segment.along(heading, halt.at) < segment.clear_from(heading) + size_.train + 2 * kBeaconError;
        if (!under_train) train.stops.push_back(stops_.at(halt.name));
      }
    }
    const bool ends_at_halt = !exit && !network_[path.back()].halts.empty() && !train.stops.empty();
    if (!ends_at_halt)
      train.stops.push_back(stops_.at(exit ? network_[*exit].name : network_[path.back()].name));
    for (Stop& stop : train.stops) stop.dwell = dwell;
    used_.insert({path.front(), path.back()});
    return train;
  }

 private:
  [[nodiscard]] std::optional<BoxId> portal_at(SegmentId segment, Heading heading) const {
    const BoxId box = network_[segment].exit(heading);
    return network_[box].shape() == Shape::open_end ? std::optional(box) : std::nullopt;
  }

  [[nodiscard]] std::string free_name(std::string name) const {
    while (network_.boxes.named(name)) name += '1';
    return name;
  }

  // What it is worth to begin or end on a segment.
  [[nodiscard]] double end_merit(SegmentId id, Heading outwards) const {
    if (!size_.fits(network_[id]) && !portal_at(id, outwards)) return -kInfinity;
    return used_.contains(id) && !portal_at(id, outwards) ? -kSharingCost : 0;
  }

  [[nodiscard]] std::vector<SegmentId> best_path(Heading heading) const {
    std::vector<SegmentId> order = network_.segments.ids();
    std::ranges::sort(order, {}, [&](SegmentId id) { return network_[id].rank; });
    if (heading == Heading::ba) std::ranges::reverse(order);
    Table<SegmentId, double> merit(order.size(), -kInfinity);
    Table<SegmentId, std::optional<SegmentId>> before(order.size());
    std::optional<SegmentId> last;
    double best = -kInfinity;
    for (const SegmentId id : order) {
      const Segment& segment = network_[id];
      if (!allows(segment.direction, heading)) continue;
      merit[id] = end_merit(id, opposite(heading));
      for (const SegmentId behind : network_[segment.entry(heading)].beyond(opposite(heading))) {
        if (merit[behind] <= merit[id]) continue;
        merit[id] = merit[behind];
        before[id] = behind;
      }
      merit[id] += segment.length +
                   kStopMerit * static_cast<double>(segment.halts.size() + (segment.station.empty() ? 0 : 1));
      if (const double whole = merit[id] + end_merit(id, heading); whole > best) {
        best = whole;
        last = id;
      }
    }
    std::vector<SegmentId> path;
    for (auto at = last; at; at = before[*at]) path.push_back(*at);
    std::ranges::reverse(path);
    return path;
  }

  static constexpr double kStopMerit = 1e5;
  static constexpr double kSharingCost = 50;  // metres: enough to choose the other platform of a terminus

  const Network& network_;
  Size size_;
  std::unordered_map<std::string_view, Stop> stops_;
  std::set<SegmentId> used_;
};

// The planner's objection, or nothing.
std::optional<std::string> objection_to(const Scenario& scenario) {
  if (scenario.trains.size() == 2 && scenario.trains.front().start == scenario.trains.back().start)
    return "both start on one track";
  try {
    const Plan plan = make_plan(scenario);
    return plan.deadlocks.empty() ? std::nullopt : std::optional(plan.deadlocks.front().text);
  } catch (const InputError& error) {
    return error.what();
  }
}

bool try_trains(Scenario& scenario, const Size& size, const std::vector<Heading>& headings,
                std::string& objection) {
  set_size(scenario, size);
  scenario.trains.clear();
  StarterRouter router(scenario.network, size);
  for (const Heading heading : headings) {
    std::optional<Train> train = router.next_train(heading, scenario.settings.dwell);
    if (!train) return false;
    scenario.trains.add(std::move(*train));
  }
  const std::optional<std::string> found = objection_to(scenario);
  objection = found.value_or(objection);
  return !found;
}

}  // namespace

void choose_train_type(Scenario& scenario) {
  set_size(scenario, kSizes[largest_size(scenario.network)]);
}

void add_starter_trains(Scenario& scenario, Notes& notes) {
  const std::vector<std::vector<Heading>> choices{{Heading::ab, Heading::ba}, {Heading::ab}, {Heading::ba}};
  std::string objection = "no segment is long enough";
  for (const std::vector<Heading>& headings : choices) {
    for (std::size_t size = largest_size(scenario.network); size < kSizes.size(); ++size) {
      if (!try_trains(scenario, kSizes[size], headings, objection)) continue;
      notes.push_back(fmt::format("Made up {} of {} m and an overlap of {} m, which fit the track{}.",
                                  counted(headings.size(), "train"), kSizes[size].train, kSizes[size].overlap,
                                  headings.size() == 1 ? "; two could not pass each other" : ""));
      return;
    }
  }
  throw InputError(scenario.source,
                   fmt::format("not even a train of {} m can run on this track ({}); choose a longer line",
                               kSizes.back().train, objection));
}

}  // namespace railmesh::importers
