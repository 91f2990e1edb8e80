#pragma once

// What a controller publishes about itself, for the monitor and the operator.

#include <bitset>
#include <string>
#include <vector>

#include "domain/finding.hpp"
#include "domain/scenario.hpp"
#include "protocol/messages.hpp"

namespace railmesh {

enum class Alarm : std::uint8_t {
  not_commissioned,
  journal_failure,  // raised by the host, which then stops the controller until the disk works again
  sensor_disagreement,
  point_not_detected,
  barrier_failure,
  closed_too_long,
  position_lost,
};
constexpr auto names(Alarm /*unused*/) {
  return words("not-commissioned", "journal-failure", "sensor-disagreement", "point-not-detected",
               "barrier-failure", "closed-too-long", "position-lost");
}
using Alarms = std::bitset<names(Alarm{}).size()>;

std::vector<Alarm> listed(Alarms alarms);

// All that a box has on one train.
struct Record {
  TrainId train{};
  Version version;
  Wants wants;
  Claims held;
  std::optional<std::uint16_t> count_at_lock;  // the sensor's count when the lock was granted, if known
  bool withdrawn = false;
  Life life = Life::first;  // that `version` belongs to; the box hears no other

  [[nodiscard]] bool idle() const { return wants.claims.empty() && held.empty(); }

  // The train has given up its lock, but the sensor does not bear out its word.
  [[nodiscard]] bool disputed() const { return held.lock && held.lock != wants.claims.lock; }

  bool operator==(const Record&) const = default;
};

// What the operator has laid down for one track.
struct TrackRule {
  Direction direction = Direction::both;
  bool blocked = false;
  std::optional<Speed> limit;

  // Every box that knew these rules was wiped. Nothing is granted until the operator blocks or unblocks.
  bool forgotten = false;

  bool operator==(const TrackRule&) const = default;
};
using TrackRules = PerTrack<TrackRule>;

// A change of direction that is prepared and not yet decided: the paper's ACTION flag.
struct Action {
  std::uint64_t id = 0;
  Track track{};
  Direction direction = Direction::both;
  bool operator==(const Action&) const = default;
};

struct BoxStatus {
  BoxId box{};
  bool commissioned = false;
  Revision revision;
  std::vector<Record> records;  // by train
  TrackRules rules{};
  std::optional<Action> action;
  CrossingMode mode = CrossingMode::automatic;
  std::optional<BoxReading> reading;
  BoxOutputs outputs;
  Alarms alarms;
  bool operator==(const BoxStatus&) const = default;
};

// All that a train has on one box.
struct Link {
  BoxId box{};
  Version version;
  Wants wants;
  Claims held;             // its belief, never more than it wants
  bool releasing = false;  // it has given something up, and the box has not yet said that it is gone
  SpeedLimits limits{};
  bool limits_unknown = false;  // the train was wiped, and has not heard from the box since
  bool operator==(const Link&) const = default;
};

struct TrainStatus {
  TrainId train{};
  bool commissioned = false;
  std::uint32_t epoch = 0;
  std::vector<Link> links;
  std::vector<Revision> revisions;  // the newest heard on each link
  bool held = false;
  bool retired = false;
  bool finished = false;
  std::uint32_t calls = 0;

  // Where it reckons that its front is at worst, and how much further back it may really be.
  SegmentId segment{};
  Metres head = 0;  // from the A end
  Metres uncertainty = 0;
  Heading heading = Heading::ab;

  // The cab display.
  bool go = false;
  bool warning = false;
  bool emergency_brake = false;
  Speed speed = 0;
  Speed permitted = 0;
  Metres to_go = 0;
  Envelope ahead;  // the permitted speed, by metres from here
  Wait wait;

  Alarms alarms;
  Life life = Life::first;
  bool operator==(const TrainStatus&) const = default;
};

// These put things into words for people.
std::string describe(const Scenario& scenario, BoxId box, const Claims& claims);  // "S1, lock to L.2"
std::string describe(const Scenario& scenario, const Wait& wait);  // "waits for S1, which T2 holds"
std::string describe(const Scenario& scenario, const Request& request);
std::string describe(const Scenario& scenario, const Reply& reply);
std::string describe(const Scenario& scenario, NodeId node, Alarm alarm);

Finding alarm_finding(const Scenario& scenario, NodeId node, Alarm alarm, std::optional<Seconds> time = {});

}  // namespace railmesh
