#pragma once

// Between steps every controller has the same version and the same revision. A message is given one just
// below, at or above that, and what the controller makes of it is read off afterwards.

#include "protocol/messages.hpp"
#include "verify/protocol/channel.hpp"

namespace railmesh::verify {

inline constexpr Version kVersion{1000, 1000};
inline constexpr Revision kRevision{1000, 1000};

// There is no time, so a confirmation never runs out. That only adds to what a train may do.
inline constexpr Seconds kNow = 0;

constexpr Version version_that_is(Order order) {
  return {kVersion.epoch, static_cast<std::uint32_t>(kVersion.sequence - 1 + index(order))};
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
