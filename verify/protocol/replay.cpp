#include <fmt/core.h>

#include "verify/protocol/counter_example.hpp"
#include "verify/protocol/jam.hpp"
#include "verify/protocol/playback.hpp"

namespace railmesh::verify {
namespace {

// Whether the story has already come to its deadlock, so that the events found after it would tell no more.
bool ends_in_jam(System& system, const World& story_end, const Prospect& prospect) {
  if (!prospect.outcome.doomed || !prospect.outcome.doomed->moves.empty()) return false;
  const auto jam_in = [&](const World& world) {
    return describe_jam(system.line(), world, prospect.failure.stuck).text;
  };
  return jam_in(play(system, story_end, prospect.failure.events).world) == jam_in(story_end);
}

}  // namespace

Result replay(const Scenario& scenario, const Plan& plan, const Script& script, const Limits& limits) {
  Line line(scenario, plan, numbering_for_story(faults_among(script.events)));
  System system(line, {}, script.old_messages);
  const Playback playback = play(system, start_for(line, script.events), script.events);
  Result result{.verdict = Verdict::unsafe};
  Failure failure{script.events};
  failure.events.resize(playback.played);
  if (!playback.breach) {
    const Prospect prospect = search_on(system, playback.world, limits);
    result = {prospect.outcome.verdict, prospect.outcome.limit, prospect.outcome.extent};
    result.remark = playback.played == script.events.size()
                        ? "every step was played"
                        : fmt::format("step {} is no longer possible", playback.played + 1);
    failure.stuck = prospect.failure.stuck;
    if (!ends_in_jam(system, playback.world, prospect)) {
      std::ranges::copy(prospect.failure.events, std::back_inserter(failure.events));
    }
  }
  result.extent.states += playback.played + 1;
  if (result.verdict == Verdict::unsafe || result.verdict == Verdict::stuck) {
    result.counter_examples.push_back(tell(system, failure));
  }
  return result;
}

}  // namespace railmesh::verify
