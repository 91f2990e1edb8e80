#pragma once

#include <array>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "domain/network.hpp"

namespace railmesh {

// What a real engine can pull, and what holds its train back.
struct Traction {
  struct Effort {
    Speed speed = 0;
    double newtons = 0;
  };
  std::vector<Effort> effort;          // by rising speed; linear in between, level beyond the ends
  double mass = 0;                     // kg, loaded
  double rotating_factor = 1;          // inertia over mass
  std::array<double, 3> resistance{};  // newtons: [0] + [1] v + [2] v², with v in m/s
};

struct TrainType {
  std::string name;
  Metres length = 0;
  Speed max_speed = 0;
  Acceleration acceleration = 0;  // on the level; an upper bound where there is real traction
  Acceleration service_brake = 0;
  Acceleration emergency_brake = 0;
  Seconds brake_delay = 0;  // from the command until the emergency brake bites
  std::optional<Traction> traction;
  Source source;
};

// One segment on which a train can make a stop.
struct Platform {
  SegmentId segment{};
  std::optional<Metres> halt;  // from the A end; none where the whole segment is the platform
  bool operator==(const Platform&) const = default;
};

struct Stop {
  std::string name;                 // as the scenario names it
  std::vector<Platform> platforms;  // the planner picks one
  std::optional<BoxId> portal;      // the train leaves here, from the one platform
  Seconds dwell = 0;
  Seconds depart = 0;  // not before this time
};

struct Train {
  std::string name;
  TrainTypeId type{};
  std::variant<SegmentId, BoxId> start;  // stands on a segment, or enters by a portal
  Seconds depart = 0;
  std::vector<Stop> stops;
  bool repeat = false;
  Source source;

  // Where it stands after this many calls, over all laps. There must have been one.
  [[nodiscard]] const Stop& stop_after(std::uint32_t calls) const {
    return stops[(calls - 1) % stops.size()];
  }
  // The earliest that the timetable lets it go on.
  [[nodiscard]] Seconds departure_after(std::uint32_t calls) const {
    return calls == 0 ? depart : stop_after(calls).depart;
  }
};

}  // namespace railmesh
