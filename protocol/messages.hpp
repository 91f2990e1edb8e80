#pragma once

// What a train and a switch box say to each other. docs/protocol.md gives the rules.

#include <array>
#include <compare>
#include <optional>

#include "domain/field.hpp"

namespace railmesh {

// Road users get at least this much warning of a train, and an alarm is raised if they wait this long.
inline constexpr Seconds kRoadWarning = 27;
inline constexpr Seconds kLongestClosure = 240;

// A controller's timers may run this much fast or slow.
inline constexpr double kClockError = 0.05;

// The name of a train's journal, from when it is set up or commissioned until it is lost. Versions start
// again when a journal is lost, and every box that knew the old ones may have lost its own. So each
// commissioning draws a name at random, and versions are compared only within one life.
enum class Life : std::uint64_t { unnamed = 0, first = 1 };

// Release 1.0 names no life. Beside it, epochs alone must tell lives apart.
constexpr bool may_be_same(Life one, Life other) {
  return one == other || one == Life::unnamed || other == Life::unnamed;
}

// Of one train's wants at one box. The epoch rises with every start of the train's computer.
struct Version {
  std::uint32_t epoch = 0;
  std::uint32_t sequence = 0;
  auto operator<=>(const Version&) const = default;
};

// Of a box's state. The incarnation rises with every start of the box.
struct Revision {
  std::uint32_t incarnation = 0;
  std::uint64_t counter = 0;
  auto operator<=>(const Revision&) const = default;
};

struct Passage {
  Way way{};
  Heading heading = Heading::ab;
  bool operator==(const Passage&) const = default;
};

// What one train wants, or holds, at one box.
struct Claims {
  PerTrack<Direction> reserved{};  // the headings for which each track is reserved
  std::optional<Passage> lock;     // to pass; no other train may
  std::optional<Way> flank;        // to keep a point lying so; others may share that

  [[nodiscard]] bool empty() const { return *this == Claims{}; }
  [[nodiscard]] std::optional<Way> locked_way() const { return lock ? lock->way : flank; }
  bool operator==(const Claims&) const = default;
};

// What is in both.
constexpr Claims operator&(Claims left, const Claims& right) {
  for (Track track{}; track < kMaxTracks; ++track) {
    left.reserved[track] = left.reserved[track] & right.reserved[track];
  }
  if (left.lock != right.lock) left.lock = std::nullopt;
  if (left.flank != right.flank) left.flank = std::nullopt;
  return left;
}

// What is in either. At most one of them has a lock, and likewise a flank lock.
constexpr Claims operator|(Claims left, const Claims& right) {
  for (Track track{}; track < kMaxTracks; ++track) {
    left.reserved[track] = left.reserved[track] | right.reserved[track];
  }
  if (right.lock) left.lock = right.lock;
  if (right.flank) left.flank = right.flank;
  return left;
}

constexpr bool covers(const Claims& whole, const Claims& part) {
  return (whole & part) == part;
}

struct Wants {
  Claims claims;

  // The train's word on the lock that it has given up: which way it went over the sensor, if it did.
  std::optional<Heading> passed;

  // How often it has been through each track. Counted only where trains take a track in a planned order.
  PerTrack<std::uint16_t> visits{};

  bool operator==(const Wants&) const = default;
};

// States all that the train wants at the box, so a repeat does no harm and there is no separate release.
struct Request {
  TrainId train{};
  BoxId box{};
  Version version;
  Wants wants;
  Seconds sent = 0;  // by the train's own monotonic clock; no part of the version
  Life life = Life::first;
  Revision receipt;  // of the newest reply that the train has taken from this box; no part of the version
  bool operator==(const Request&) const = default;
};

using SpeedLimits = PerTrack<std::optional<Speed>>;

struct Reply {
  BoxId box{};
  TrainId train{};
  Version version;  // the newest that the box has from this train
  Revision revision;
  Claims held;

  // While the train's lock is good to pass (the point lies right, the road is shut): its latest `sent`.
  std::optional<Seconds> confirmed;

  Obstacle obstacle = Obstacle::none;
  std::optional<TrainId> blocker;
  bool overdue = false;       // a train that can stop short is asked to give the lock back for a while
  SpeedLimits limits{};       // temporary ones
  Life life = Life::first;    // that `version` belongs to
  bool asks_receipt = false;  // the limits have changed, and the box repeats this until the train answers
  bool operator==(const Reply&) const = default;
};

}  // namespace railmesh
