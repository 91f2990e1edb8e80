#include "simulator/campaign/bad_day.hpp"

#include <cmath>
#include <set>

namespace railmesh::campaign {
namespace {

using simulator::Random;

constexpr std::uint64_t kDrawStream = 2;
constexpr std::uint64_t kAimStream = 3;
constexpr std::uint64_t kCommandStream = 5;
constexpr double kDaysWithCommands = 0.8;
constexpr double kWipesWithNeighbours = 0.5;
constexpr std::uint64_t kOneKindEvery = 4;  // seeds
constexpr double kAimedShare = 0.75;
constexpr Seconds kLongestAim = 600;  // then a shot takes any moment

// Short numbers keep a saved scenario readable.
double in_steps(double value, double per_unit) {
  return std::ceil(value * per_unit) / per_unit;
}

// Every doubling is as likely as any other.
Seconds any_length(Random& random, int doublings) {
  return in_steps(std::ldexp(random.between(0.5, 1), static_cast<int>(random.below(doublings + 1))), 10);
}

Fault draw_fault(Random& random, FaultKind kind) {
  Fault fault{.kind = kind, .lasts = any_length(random, 9)};
  if (kind == FaultKind::sensor_pulse) fault.lasts.reset();
  if (kind == FaultKind::wipe || kind == FaultKind::journal_damage) fault.lasts = any_length(random, 5);
  if (target_of(kind) == FaultTarget::train || !within_model(kind)) fault.lasts = 8 * any_length(random, 8);
  if (kind == FaultKind::crash && random.chance(0.5)) fault.after_effects = random.below(4);
  return fault;
}

void set_time(Fault& fault, Seconds at, Seconds window) {
  fault.at = in_steps(at, 1000);
  if (fault.lasts) fault.lasts = std::min(*fault.lasts, std::max(0.1, std::floor(window - fault.at)));
}

std::vector<NodeId> targets_of(const Scenario& scenario, FaultKind kind) {
  std::vector<NodeId> targets = scenario.nodes();
  std::erase_if(targets, [&](NodeId node) { return !can_strike(kind, node, scenario.network); });
  return targets;
}

std::vector<FaultKind> draw_mix(Random& random, std::span<const FaultKind> kinds) {
  std::vector<FaultKind> mix{kinds[random.below(kinds.size())]};
  const double breadth = random.between(0, 1);
  std::ranges::copy_if(kinds, std::back_inserter(mix),
                       [&](FaultKind /*kind*/) { return random.chance(breadth); });
  return mix;
}

}  // namespace

std::vector<FaultKind> possible_kinds(const Scenario& scenario, std::span<const FaultKind> kinds) {
  std::vector<FaultKind> possible;
  std::ranges::copy_if(kinds, std::back_inserter(possible),
                       [&](FaultKind kind) { return !targets_of(scenario, kind).empty(); });
  return possible;
}

BadDay draw_bad_day(const Scenario& line, std::span<const FaultKind> kinds,
                    std::span<const Sighting> sightings, Seconds window, std::uint64_t seed) {
  Random random(seed, kDrawStream);
  BadDay day{line};
  Scenario& scenario = day.scenario;
  scenario.seed = seed;
  scenario.must_finish = true;
  if (random.chance(0.7)) {
    scenario.radio = {in_steps(random.between(0, 0.6), 100), in_steps(random.between(0, 2), 100),
                      in_steps(random.between(0, 0.3), 100), in_steps(random.between(0, 0.1), 100)};
    scenario.radio.jitter = std::max(scenario.radio.jitter, line.radio.jitter);
  }
  const double lateness = random.between(0, 0.6);
  for (Train& train : scenario.trains)
    train.depart += random.chance(lateness) ? std::ceil(any_length(random, 10)) : 0;
  if (kinds.empty()) return day;

  if (seed % kOneKindEvery == 0) day.only_kind = kinds[seed / kOneKindEvery % kinds.size()];
  const std::vector<FaultKind> mix = day.only_kind ? std::vector{*day.only_kind} : draw_mix(random, kinds);

  // Some days have all of their faults within minutes, so that one falls into the recovery from another.
  const Seconds spread = random.chance(0.4) ? std::min(window, 60 + any_length(random, 10)) : window;
  const Seconds first = random.between(0, window - spread);
  for (std::uint64_t left = 1 + random.below(std::uint64_t{2} << random.below(5)); left > 0; --left) {
    Fault fault = draw_fault(random, mix[random.below(mix.size())]);
    const Seconds at = first + random.between(0, spread);
    if (random.chance(kAimedShare)) {
      day.shots.push_back({at, static_cast<Moment>(random.below(kMoments)), fault});
      continue;
    }
    const std::vector<NodeId> targets = targets_of(scenario, fault.kind);
    fault.target = targets[random.below(targets.size())];
    set_time(fault, at, window);
    scenario.faults.push_back(fault);
  }
  if (Random chooser(seed, kCommandStream); !day.only_kind && chooser.chance(kDaysWithCommands))
    draw_commands(scenario, sightings, kinds, window, chooser);
  std::ranges::stable_sort(day.shots, {}, &Shot::from);
  return day;
}

Marksman::Marksman(const BadDay& day, Seconds window)
    : scenario_(day.scenario),
      window_(window),
      random_(day.scenario.seed.value_or(0), kAimStream),
      shots_(day.shots),
      last_caller_(scenario_.network.boxes.size()),
      last_called_(scenario_.trains.size()) {}

void Marksman::on_event(Seconds time, const Event& event) {
  std::visit(Overloaded{
                 [&](const PointMoved& point) {
                   if (!point.lies) offer(time, Moment::point_moving, point.box, {});
                 },
                 [&](const RoadChanged& road) {
                   if (road.state == RoadState::warning) offer(time, Moment::road_closing, road.box, {});
                 },
                 [&](const TrainMoved& moved) {
                   if (moved.segments.size() < 2) return;
                   offer(time, Moment::train_on_sensor, scenario_[moved.segments.back()].entry(moved.heading),
                         moved.train);
                 },
                 [&](const Called& call) { offer(time, Moment::call, {}, call.train); },
                 [&](const FaultChanged& fault) {
                   std::visit(Overloaded{[&](BoxId box) { offer(time, Moment::recovery, box, {}); },
                                         [&](TrainId train) { offer(time, Moment::recovery, {}, train); }},
                              fault.target);
                 },
                 [](const auto& /*no moment*/) {},
             },
             event);
}

void Marksman::on_message(Seconds time, const Request& request) {
  last_caller_[request.box] = request.train;
  last_called_[request.train] = request.box;
  if (request.wants.passed) offer(time, Moment::release_in_flight, request.box, request.train);
}

void Marksman::on_message(Seconds time, const Reply& reply) {
  if (!reply.held.empty()) offer(time, Moment::grant_in_flight, reply.box, reply.train);
}

// A moment has two sides, a box and a train, and either may be struck.
void Marksman::offer(Seconds time, Moment moment, std::optional<BoxId> box, std::optional<TrainId> train) {
  if (session_ == nullptr || time >= window_) return;
  if (!box) box = last_called_[*train];
  if (!train) train = last_caller_[*box];
  for (auto shot = shots_.begin(); shot != shots_.end() && shot->from <= time; ++shot) {
    if (shot->moment != moment && time < shot->from + kLongestAim) continue;
    Fault fault = shot->fault;
    const bool at_box = box && can_strike(fault.kind, *box, scenario_.network);
    const bool at_train = train && can_strike(fault.kind, *train, scenario_.network);
    if (!at_box && !at_train) continue;
    fault.target = at_box && (!at_train || random_.chance(0.5)) ? NodeId(*box) : NodeId(*train);
    set_time(fault, time + random_.between(0.001, random_.chance(0.5) ? 0.1 : 3), window_);
    shots_.erase(shot);
    fire(fault);
    const bool wipes = fault.kind == FaultKind::wipe || fault.kind == FaultKind::journal_damage;
    if (wipes && random_.chance(kWipesWithNeighbours)) wipe_neighbours(fault, box, train);
    return;
  }
}

void Marksman::fire(const Fault& fault) {
  session_->inject(fault);
  fired_.push_back(fault);
}

// A node is made again from what its neighbours remember, so the hard case is that they have forgotten too.
void Marksman::wipe_neighbours(const Fault& first, std::optional<BoxId> box, std::optional<TrainId> train) {
  std::set<NodeId> neighbours;
  if (train) neighbours.insert(*train);
  if (box) {
    neighbours.insert(*box);
    for (Track track{}; track < scenario_[*box].tracks(); ++track) {
      for (const BoxId end : scenario_.network.end_boxes(scenario_[*box].segment_of(track)))
        neighbours.insert(end);
    }
  }
  for (const NodeId neighbour : neighbours) {
    if (!can_strike(first.kind, neighbour, scenario_.network) || random_.chance(0.3)) continue;
    Fault fault = first;
    fault.target = neighbour;

    // Some follow on the commissioning of the first, while its new life's first messages are in the air.
    const Seconds later =
        random_.chance(0.7) ? 0 : first.lasts.value_or(0) + scenario_.settings.operator_delay;
    set_time(fault, first.at + later + random_.between(0.001, 3), window_);
    fire(fault);
  }
}

}  // namespace railmesh::campaign
