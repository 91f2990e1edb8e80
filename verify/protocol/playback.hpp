#pragma once

// Playing a given run, and looking at where it leads. The system is one of slow boxes.

#include <span>

#include "verify/protocol/reduction.hpp"

namespace railmesh::verify {

struct Playback {
  World world;
  std::size_t played = 0;  // fewer than all if there was a breach, or the next event was not possible
  std::optional<Breach> breach;
};

// A story is always told with the numbers that the cores really use, if any of it can depend on them.
Numbering numbering_for_story(const Faults& faults);

Faults faults_among(std::span<const Event> events);

// The first state, with room for the faults among these events and no more.
World start_for(Line& line, std::span<const Event> events);

Playback play(System& system, World world, std::span<const Event> events);

struct Prospect {
  Outcome outcome;
  Failure failure;  // from that state on
};

// Searches on from a state, with every box prompt and no further fault.
Prospect search_on(const System& system, const World& world, const Limits& limits);

}  // namespace railmesh::verify
