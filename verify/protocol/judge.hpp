#pragma once

// What must hold in every state. It is judged by where the trains really are and how the points and barriers
// really lie. All that is taken from a core is what it lets its train do.

#include "verify/protocol/line.hpp"

namespace railmesh::verify {

// The train against the other trains. With `kept_by`, only on the segments that end at that box.
std::optional<Breach> judge_track(const Line& line, const World& world, TrainId train,
                                  std::optional<BoxId> kept_by);

// The train against every box, or against the one.
std::optional<Breach> judge_boxes(const Line& line, const World& world, TrainId train,
                                  std::optional<BoxId> only);

// The rule that is broken, and how, in the scenario's names.
Finding describe(const Scenario& scenario, const Breach& breach);

}  // namespace railmesh::verify
