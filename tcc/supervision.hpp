#pragma once

// Train protection: from where the train is and where it must stop, to the cab display and the brakes.

#include <span>

#include "tcc/odometry.hpp"

namespace railmesh::tcc {

struct Situation {
  const Config& config;
  const State& state;
  const Odometry& odometry;
  const TrainReading& reading;
};

// The step that the worst rear end is in.
StepIndex rear_step(const Situation& situation);

// The soonest that the train could have to start braking for a stop.
Seconds time_to_brake(const Situation& situation, const Curve& stop);

// Whether the driver's curve for a stop is still above the train's speed.
bool can_stop_for(const Situation& situation, const Curve& stop);

// The nearest stop that the driver can make from here.
Curve nearest_stop(const Situation& situation);

// A temporary limit that is too low for this train to be kept to it bars the segment, like a block.
struct Barred {
  SegmentId segment{};
  BoxId box{};  // that told of the limit
  Curve stop;
};
std::optional<Barred> limit_beyond_keeping(const Situation& situation, Metres up_to);

// Meets SAFE-15: the train passes none of `stops` and no speed limit, whatever its driver does. Sets the
// permitted speed, the warning, the traction, the emergency brake and the watch, and returns how soon
// they must be looked at again even if the watch stays quiet.
Seconds protect(const Situation& situation, std::span<const Curve* const> stops, bool may_leave,
                TrainOutputs& outputs);

}  // namespace railmesh::tcc
