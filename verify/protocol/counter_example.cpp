#include "verify/protocol/counter_example.hpp"

#include "verify/protocol/jam.hpp"
#include "verify/protocol/judge.hpp"
#include "verify/protocol/playback.hpp"
#include "verify/protocol/story.hpp"

namespace railmesh::verify {
namespace {

// A request, its reply, and the event that called for them.
constexpr std::size_t kLongestIdleRun = 3;

// Neither pruning nor finding the point of no return is worth a long wait.
constexpr std::size_t kMostStepsToPrune = 2000;
const Limits kGlance{.states = 20'000};

std::vector<World> worlds_along(System& system, const std::vector<Event>& events) {
  std::vector<World> worlds{start_for(system.line(), events)};
  for (const Event& event : events) {
    World next = worlds.back();
    system.apply(next, event);
    worlds.push_back(std::move(next));
  }
  return worlds;
}

bool is_doomed(const System& system, const World& world) {
  return search_on(system, world, kGlance).outcome.verdict == Verdict::stuck;
}

// The operator's procedures that are called for and refused, each after a semicolon.
std::string refusals_in(System& system, const World& world) {
  std::vector<Event> procedures;
  system.list_procedures(world, procedures);
  std::string text;
  for (const Event& procedure : procedures) {
    World next = world;
    if (const std::string refusal = system.apply(next, procedure).refusal; !refusal.empty())
      text += "; " + describe_refusal(system.line().scenario, procedure, refusal);
  }
  return text;
}

class Pruner {
 public:
  Pruner(System& system, const Failure& failure)
      : system_(system),
        events_(failure.events),
        stuck_(failure.stuck),
        original_(play(system, start_for(system.line(), events_), events_)),
        jam_(describe_jam(system.line(), original_.world, stuck_)) {}

  // From the end, so that what a step made possible has gone before the step itself is tried.
  std::vector<Event> prune() {
    for (std::size_t before = SIZE_MAX; std::exchange(before, events_.size()) != events_.size();) {
      const std::vector<World> worlds = worlds_along(system_, events_);
      for (std::size_t at = events_.size(); at-- > 0;) {
        for (std::size_t count = 1; count <= kLongestIdleRun; ++count) try_without(worlds[at], at, count);
      }
    }
    return events_;
  }

 private:
  void try_without(const World& world, std::size_t at, std::size_t count) {
    if (at + count > events_.size()) return;
    const auto rest = std::span(events_).subspan(at + count);
    const Playback playback = play(system_, world, rest);
    if (playback.breach != original_.breach) return;
    if (!playback.breach && (playback.played < rest.size() || !is_same_jam(playback.world))) return;
    events_.resize(at + count + playback.played);
    events_.erase(events_.begin() + at, events_.begin() + at + count);
  }

  [[nodiscard]] bool is_same_jam(const World& world) const {
    const Line& line = system_.line();
    const auto got_as_far = [&](TrainId train) {
      const TrainNode& now = line.at(world, train);
      const TrainNode& then = line.at(original_.world, train);
      return now.place == then.place && now.state.progress == then.state.progress;
    };
    return std::ranges::all_of(jam_.trains, got_as_far) &&
           describe_jam(line, world, stuck_).text == jam_.text;
  }

  System& system_;
  std::vector<Event> events_;
  const std::vector<TrainId>& stuck_;
  Playback original_;
  Finding jam_;
};

}  // namespace

void prune(System& system, Failure& failure) {
  if (failure.events.size() > kMostStepsToPrune) return;
  std::vector<Event> fewer = Pruner(system, failure).prune();
  if (failure.stuck.empty() || is_doomed(system, worlds_along(system, fewer).back())) {
    failure.events = std::move(fewer);
  }
}

CounterExample tell(System& system, const Failure& failure) {
  Line& line = system.line();
  World world = start_for(line, failure.events);
  const Playback playback = play(system, world, failure.events);
  require(playback.breach || playback.played == failure.events.size(), "a reduced run is a real one");

  CounterExample example{.script = {system.old_messages(), failure.events}};
  example.script.events.resize(playback.played);
  for (const Event& event : example.script.events) {
    example.steps.push_back(example.scenes.emplace_back(narrate(system, world, event)).sentence);
  }
  if (playback.breach) {
    example.finding = describe(line.scenario, *playback.breach);
    return example;
  }
  example.finding = describe_jam(line, world, failure.stuck);
  example.finding.text += refusals_in(system, world);
  const std::vector<World> worlds = worlds_along(system, failure.events);
  const auto has_hope = [&](const World& one) { return !is_doomed(system, one); };
  const auto doomed = std::partition_point(worlds.begin(), worlds.end(), has_hope);
  if (doomed != worlds.end()) example.doomed_after = doomed - worlds.begin();
  return example;
}

}  // namespace railmesh::verify
