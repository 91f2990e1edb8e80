#pragma once

// What passes between a controller and its sensors and actuators. Readings and outputs are levels, not
// edges, so a lost or repeated one does no harm.

#include <array>
#include <optional>
#include <vector>

#include "domain/network.hpp"

namespace railmesh {

// A level crossing closes with amber, then red, then falling barriers.
inline constexpr Seconds kAmberTime = 3;
inline constexpr Seconds kRedTime = 5;
inline constexpr Seconds kBarrierTime = 8;  // to fall, and to rise

// A train brakes by itself once its control computer has been silent for this long.
inline constexpr Seconds kTrainWatchdog = 0.5;

// A moving train's control computer reads its instruments at least this often.
inline constexpr Seconds kTrainCycle = 0.1;

// The warning lasts from the amber light until the barriers are down.
enum class RoadState : std::uint8_t { open, warning, closed };
constexpr auto names(RoadState /*unused*/) {
  return words("open", "warning", "closed");
}

struct Sensor {
  // Trains that have passed from A to B, less those from B to A; it wraps. A train that backs off the way
  // it came counts for nothing.
  std::uint16_t count = 0;
  bool occupied = false;
  bool operator==(const Sensor&) const = default;
};

// A host hands a box only readings that were taken after its latest outputs took effect. An older one
// could show a point at rest, or a road closed, that is about to move.
struct BoxReading {
  PerWay<Sensor> sensors{};
  std::optional<Way> point;  // none while it moves, or if detection is lost
  RoadState road = RoadState::open;
  bool operator==(const BoxReading&) const = default;
};

struct BoxOutputs {
  std::optional<Way> point;  // none: leave it alone
  bool close_road = false;
  bool operator==(const BoxOutputs&) const = default;
};

struct BeaconSighting {
  BeaconId beacon{};
  Metres odometer = 0;  // as the leading end passed it
  bool operator==(const BeaconSighting&) const = default;
};

// From a satellite receiver on the leading end.
struct SatelliteFix {
  Coordinate place;
  Metres error = 0;  // a bound, not a standard deviation
  bool operator==(const SatelliteFix&) const = default;
};

struct TrainReading {
  // The way run in the heading that was ordered, less the way rolled against it. It counts on while the
  // computer is down.
  Metres odometer = 0;
  Speed speed = 0;  // never negative; from an instrument of its own, which wheel wear does not affect
  std::optional<BeaconSighting> beacon;  // the latest
  std::optional<SatelliteFix> fix;
  bool operator==(const TrainReading&) const = default;
};

// Be down to `speed` when the odometer shows `odometer`, slowing at `deceleration` for each odometer metre.
struct SpeedTarget {
  Metres odometer = 0;
  Speed speed = 0;
  Acceleration deceleration = 0;
  bool operator==(const SpeedTarget&) const = default;
};

// A top speed for every odometer reading from here on.
struct Envelope {
  Speed ceiling = 0;
  std::vector<SpeedTarget> targets;

  [[nodiscard]] Speed at(Metres odometer) const;
  bool operator==(const Envelope&) const = default;
};

enum class WaitReason : std::uint8_t {
  none,
  timetable,
  dwell,
  held,
  reservation,   // of `segment`, at `box`
  lock,          // of `box`
  confirmation,  // the point is moving, or the crossing closing
  no_answer,     // from `box`
  emergency_brake,
  not_commissioned,
  finished,
};
constexpr auto names(WaitReason /*unused*/) {
  return words("none", "timetable", "dwell", "held", "reservation", "lock", "confirmation", "no_answer",
               "emergency_brake", "not_commissioned", "finished");
}

// Why a box does not grant what it was asked for.
enum class Obstacle : std::uint8_t {
  none,
  train,
  order,
  blocked,
  direction,
  action,
  sensor,
  manual_open,
  withdrawn
};
constexpr auto names(Obstacle /*unused*/) {
  return words("none", "train", "order", "blocked", "direction", "action", "sensor", "manual_open",
               "withdrawn");
}

struct Wait {
  WaitReason reason = WaitReason::none;
  std::optional<BoxId> box;
  std::optional<SegmentId> segment;
  Obstacle obstacle = Obstacle::none;
  std::optional<TrainId> train;  // who is in the way
  bool operator==(const Wait&) const = default;
};

// The driver's display.
struct Cab {
  bool go = false;
  bool warning = false;
  Envelope permitted;       // permitted.at(odometer) is the permitted speed
  Metres stop_at = 0;       // an odometer reading; less the odometer, it is the distance to go
  Wait wait;                // what ends the permission there
  std::uint32_t calls = 0;  // stops made so far
  bool operator==(const Cab&) const = default;
};

// The outputs hold until the train breaks the envelope, passes `odometer`, sights a beacon or comes to
// rest. A simulator may keep back the readings in between, since they would change nothing.
struct Watch {
  Envelope envelope;
  Metres odometer = kInfinity;
  bool operator==(const Watch&) const = default;
};

struct TrainOutputs {
  bool traction = false;  // false blocks the engine; a standing train then stays on its brakes
  bool emergency_brake = true;
  std::optional<Heading> heading;  // changes only at rest; none: leave it alone
  Cab cab;
  Watch watch;
  bool operator==(const TrainOutputs&) const = default;
};

}  // namespace railmesh
