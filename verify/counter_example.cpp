#include "verify/counter_example.hpp"

#include "verify/judge.hpp"
#include "verify/reduction.hpp"
#include "verify/story.hpp"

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

bool is_doomed(Line& line, const World& world, std::size_t old_messages) {
  Script ignored{old_messages};
  std::vector<TrainId> stuck;
  return search_on(line, world, ignored, stuck, kGlance).verdict == Verdict::stuck;
}

class Pruner {
 public:
  Pruner(Line& line, const Script& script, const std::vector<TrainId>& stuck)
      : system_(line, {}, script.old_messages),
        events_(script.events),
        stuck_(stuck),
        original_(play(system_, start_for(line, events_), events_)),
        jam_(describe_jam(line, original_.world, stuck)) {}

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
      return now.place == then.place && now.state.ledger.progress == then.state.ledger.progress;
    };
    return std::ranges::all_of(jam_.trains, got_as_far) &&
           describe_jam(line, world, stuck_).text == jam_.text;
  }

  System system_;
  std::vector<Event> events_;
  const std::vector<TrainId>& stuck_;
  Playback original_;
  Finding jam_;
};

}  // namespace

World start_for(Line& line, std::span<const Event> events) {
  Faults faults;
  for (const Event& event : events) {
    if (std::uint32_t* count = faults.of(event.kind)) *count = std::min(*count + 1, kMaxFaults);
  }
  return line.initial(faults);
}

Playback play(System& system, World world, std::span<const Event> events) {
  Playback playback{std::move(world)};
  for (const Event& event : events) {
    if (playback.breach || !system.is_possible(playback.world, event)) break;
    playback.breach = system.apply(playback.world, event).breach;
    ++playback.played;
  }
  return playback;
}

Outcome search_on(Line& line, const World& world, Script& script, std::vector<TrainId>& stuck,
                  const Limits& limits) {
  System system(line, {.others = Pace::prompt}, script.old_messages);
  Reduction reduction(system, {world.parts});
  const Outcome outcome = search(reduction.model(), limits);
  reduction.append_failure(outcome, script.events, stuck);
  return outcome;
}

void prune(Line& line, Script& script, const std::vector<TrainId>& stuck) {
  if (script.events.size() > kMostStepsToPrune) return;
  const std::vector<Event> fewer = Pruner(line, script, stuck).prune();
  System system(line, {}, script.old_messages);
  if (stuck.empty() || is_doomed(line, worlds_along(system, fewer).back(), script.old_messages))
    script.events = fewer;
}

CounterExample tell(Line& line, const Script& script, const std::vector<TrainId>& stuck) {
  System system(line, {}, script.old_messages);
  World world = start_for(line, script.events);
  const Playback playback = play(system, world, script.events);
  require(playback.breach || playback.played == script.events.size(), "a reduced run is a real one");

  CounterExample example{.script = script};
  example.script.events.resize(playback.played);
  for (const Event& event : example.script.events) {
    example.steps.push_back(example.scenes.emplace_back(narrate(system, world, event)).sentence);
  }
  if (playback.breach) {
    example.finding = describe(line.scenario, *playback.breach);
    return example;
  }
  example.finding = describe_jam(line, world, stuck);
  const std::vector<World> worlds = worlds_along(system, script.events);
  const auto has_hope = [&](const World& one) { return !is_doomed(line, one, script.old_messages); };
  const auto doomed = std::partition_point(worlds.begin(), worlds.end(), has_hope);
  if (doomed != worlds.end()) example.doomed_after = doomed - worlds.begin();
  return example;
}

}  // namespace railmesh::verify
