#include "simulator/campaign/commands.hpp"

#include <cmath>

#include "simulator/order_book.hpp"

namespace railmesh::campaign {
namespace {

constexpr std::size_t kMostSightings = 10'000;
constexpr std::uint64_t kMostEpisodes = 6;
constexpr std::array kLimits{5, 10, 20, 40};  // km/h
constexpr std::array kVerbs{Verb::hold,      Verb::hold,  Verb::cancel, Verb::block,
                            Verb::block,     Verb::limit, Verb::limit,  Verb::limit,
                            Verb::direction, Verb::close, Verb::open,   Verb::withdraw};

// One restriction, from when it is ordered until it is lifted.
class Episode {
 public:
  Episode(Scenario& day, const Sighting& sighting, std::span<const FaultKind> kinds, Seconds window,
          simulator::Random& random)
      : day_(day),
        sighting_(sighting),
        kinds_(kinds),
        random_(random),
        begins_(std::clamp(std::round(sighting.time + random.between(-120, 60)), 0.0, window)),
        ends_(std::min(
            begins_ + std::round(std::ldexp(random.between(15, 30), static_cast<int>(random.below(7)))),
            window + 1)) {}

  void draw() {
    const Verb verb = kVerbs[random_.below(kVerbs.size())];
    switch (simulator::matter_of(verb)) {
      case simulator::Matter::hold: return hold(verb);
      case simulator::Matter::withdrawal: return withdraw();
      case simulator::Matter::block:
      case simulator::Matter::limit:
      case simulator::Matter::direction: return restrict_segment(verb);
      case simulator::Matter::mode: return work_crossing(verb);
      case simulator::Matter::dispute:
      case simulator::Matter::commissioning: break;
    }
    fail("the simulated operator gives those by itself");
  }

 private:
  void hold(Verb verb) {
    if (order({.verb = verb, .target = sighting_.train}, Instruction{.verb = Verb::resume}) &&
        random_.chance(0.5))
      strike(FaultKind::wipe, sighting_.train, meanwhile());
  }

  // The train's computer may not hear of it, and may wake up after the boxes have forgotten.
  void withdraw() {
    if (!order({.verb = Verb::withdraw, .target = sighting_.train}, std::nullopt) || random_.chance(0.3))
      return;
    strike(FaultKind::crash, sighting_.train, std::max(0.0, begins_ - 90), 200);
    wipe_both_ends(begins_ + 120);
  }

  void restrict_segment(Verb verb) {
    Instruction first{.verb = verb, .target = sighting_.segment};
    if (verb == Verb::limit) first.speed = from_kmh(kLimits[random_.below(kLimits.size())]);
    if (verb == Verb::direction) {
      if (day_[sighting_.segment].direction != Direction::both) return;
      first.direction = random_.chance(0.5) ? Direction::ab : Direction::ba;
    }
    if (!order(first, Instruction{.verb = verb == Verb::block ? Verb::unblock : verb})) return;
    if (random_.chance(0.4)) {
      wipe_both_ends(meanwhile());
    } else if (random_.chance(0.5)) {
      strike(FaultKind::partition, sighting_.train, std::max(0.0, begins_ - 1), 2 + random_.below(30));
    }
  }

  void work_crossing(Verb verb) {
    const std::vector<Road>& roads = day_[sighting_.segment].roads;
    if (roads.empty()) return;
    const BoxId crossing = roads[random_.below(roads.size())].box;
    if (order({.verb = verb, .target = crossing}, Instruction{.verb = Verb::restore_automatic}) &&
        random_.chance(0.5))
      strike(FaultKind::wipe, crossing, meanwhile());
  }

  // Returns false if the day has such a command already, which this one might undo.
  bool order(Instruction first, std::optional<Instruction> last) {
    const auto clashes = [&](const ScriptedInstruction& other) {
      return other.instruction.target == first.target &&
             simulator::matter_of(other.instruction.verb) == simulator::matter_of(first.verb);
    };
    if (std::ranges::any_of(day_.commands, clashes)) return false;
    first.by = "scenario";
    day_.commands.push_back({begins_, first, true});
    if (last)
      day_.commands.push_back({ends_, {.verb = last->verb, .target = first.target, .by = first.by}, true});
    return true;
  }

  void wipe_both_ends(Seconds at) {
    for (const BoxId box : day_.network.end_boxes(sighting_.segment))
      strike(FaultKind::wipe, box, at + random_.below(3));
  }

  void strike(FaultKind kind, NodeId target, Seconds at, Seconds lasts = 1) {
    if (contains(kinds_, kind)) day_.faults.push_back({at, kind, target, lasts});
  }

  // Mostly early, so that the node is back while the order still stands.
  Seconds meanwhile() { return begins_ + 1 + std::round(random_.between(0, (ends_ - begins_) / 4)); }

  Scenario& day_;
  const Sighting& sighting_;
  std::span<const FaultKind> kinds_;
  simulator::Random& random_;
  Seconds begins_;
  Seconds ends_;
};

}  // namespace

void SightingLog::on_event(Seconds time, const Event& event) {
  const auto* moved = std::get_if<TrainMoved>(&event);
  if (moved == nullptr || moved->segments.empty() || sightings.size() == kMostSightings) return;
  const auto own_last =
      std::ranges::find(sightings.rbegin(), sightings.rend(), moved->train, &Sighting::train);
  if (own_last == sightings.rend() || own_last->segment != moved->segments.back())
    sightings.push_back({time, moved->train, moved->segments.back()});
}

void draw_commands(Scenario& day, std::span<const Sighting> sightings, std::span<const FaultKind> kinds,
                   Seconds window, simulator::Random& random) {
  if (sightings.empty()) return;
  for (std::uint64_t left = 1 + random.below(kMostEpisodes); left > 0; --left) {
    Episode(day, sightings[random.below(sightings.size())], kinds, window, random).draw();
  }
  std::ranges::stable_sort(day.commands, {}, &ScriptedInstruction::at);
}

}  // namespace railmesh::campaign
