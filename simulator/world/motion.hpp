#pragma once

// How a train moves. Its acceleration is constant between events, so the simulator can jump from one to
// the next with no error from a time step.

#include "domain/field.hpp"
#include "domain/train.hpp"

namespace railmesh::simulator {

// The acceleration that each control gives, at one speed on one gradient. The gradient acts at the front.
struct Grip {
  Acceleration power = 0;
  Acceleration coast = 0;
  Acceleration service_brake = 0;
  Acceleration emergency_brake = 0;
};

struct Move {
  Acceleration acceleration = 0;
  Metres lasts = kInfinity;
};

Grip grip(const TrainType& type, Speed speed, Gradient rise);

// With real traction the grip depends on the speed, so a move that uses it must be kept short.
Move within_grip(const TrainType& type, Speed speed, Move move);

// Infinite if the train stops first.
Seconds time_to_cover(Metres distance, Speed speed, Acceleration acceleration);

// An envelope as a moving train meets it. The odometer counts `scale` for each true metre.
struct Outlook {
  const Envelope& envelope;
  Metres odometer = 0;
  double scale = 1;
  Speed speed = 0;
};

// How far the train runs until it meets a part of the envelope that it is still below.
Metres distance_to_meet(const Outlook& outlook, Acceleration acceleration);

// A good driver: as fast as the envelope permits.
Move drive(const Outlook& outlook, const Grip& grip);

}  // namespace railmesh::simulator
