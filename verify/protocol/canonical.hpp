#pragma once

// Between steps every controller has the same version and the same revision. A message is given one just
// below, at or above that, and what the controller makes of it is read off afterwards.
//
// That rests on numbers that only rise. A wiped train's start again, so a search with wipes keeps more.

#include "protocol/messages.hpp"
#include "verify/protocol/channel.hpp"

namespace railmesh::verify {

inline constexpr Version kVersion{1000, 1000};
inline constexpr Revision kRevision{1000, 1000};

// What a train may have heard from a box that has since been wiped, and has begun to count again.
inline constexpr Revision kRevisionBeforeWipe{2000, 1000};

// Newer than any that a train has.
inline constexpr Version kLastVersion{UINT32_MAX, UINT32_MAX};

// How much of a version is kept as the number that the core gave it. Of the rest, only the order is kept.
enum class Numbering : std::uint8_t {
  order,
  epochs,  // enough as long as no core compares the versions of two lives
  exact,   // a search of repeating trains then ends only at a failure or a limit
};

// There is no time, so a confirmation never runs out. That only adds to what a train may do.
inline constexpr Seconds kNow = 0;

// A named life that is not this one.
constexpr Life another(Life life) {
  return Life{static_cast<std::uint64_t>(life) + 1};
}

constexpr Version kept(Numbering numbering, Version version) {
  return {numbering == Numbering::order ? kVersion.epoch : version.epoch,
          numbering == Numbering::exact ? version.sequence : kVersion.sequence};
}

// Of a message, from what was kept of it and from how it lies to its receiver's.
constexpr Version restored(Numbering numbering, Version version, Order order) {
  if (numbering == Numbering::exact) return version;
  return {version.epoch, static_cast<std::uint32_t>(version.sequence - 1 + index(order))};
}

constexpr Revision revision_that_is(Order order) {
  return {kRevision.incarnation, kRevision.counter - 1 + index(order)};
}

// A reply without what it says only for the driver and the supervision.
inline Reply gist_of(Reply reply) {
  reply.obstacle = Obstacle::none;
  reply.blocker.reset();
  reply.overdue = false;
  return reply;
}

}  // namespace railmesh::verify
