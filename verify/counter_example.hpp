#pragma once

// From a run that fails to the shortest telling of it.

#include "verify/system.hpp"
#include "verify/verify.hpp"

namespace railmesh::verify {

struct Playback {
  World world;
  std::size_t played = 0;  // fewer than all if there was a breach, or the next event was not possible
  std::optional<Breach> breach;
};

// The first state, with room for the faults among these events and no more.
World start_for(Line& line, std::span<const Event> events);

Playback play(System& system, World world, std::span<const Event> events);

// Searches on from a state with every box prompt, and appends the way to any failure.
Outcome search_on(Line& line, const World& world, Script& script, std::vector<TrainId>& stuck,
                  const Limits& limits);

// Leaves out every step that the failure can do without. `stuck` is empty if the script ends in a breach.
void prune(Line& line, Script& script, const std::vector<TrainId>& stuck);

CounterExample tell(Line& line, const Script& script, const std::vector<TrainId>& stuck);

}  // namespace railmesh::verify
