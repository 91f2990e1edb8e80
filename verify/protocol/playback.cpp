#include "verify/protocol/playback.hpp"

namespace railmesh::verify {

Numbering numbering_for_story(const Faults& faults) {
  return faults.wipes > 0 ? Numbering::exact : Numbering::order;
}

Faults faults_among(std::span<const Event> events) {
  Faults faults;
  for (const Event& event : events) {
    if (std::uint32_t* count = faults.of(event.kind)) *count = std::min(*count + 1, kMaxFaults);
  }
  return faults;
}

World start_for(Line& line, std::span<const Event> events) {
  return line.initial(faults_among(events));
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

Prospect search_on(const System& system, const World& world, const Limits& limits) {
  System prompt(system.line(), {.others = Pace::prompt}, system.old_messages());
  Reduction reduction(prompt, {world.parts});
  Prospect prospect{search(reduction.model(), limits)};
  prospect.failure = reduction.failure_of(prospect.outcome);
  return prospect;
}

}  // namespace railmesh::verify
