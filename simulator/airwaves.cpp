#include "simulator/airwaves.hpp"

namespace railmesh::simulator {
namespace {

constexpr std::uint64_t kRadioStream = 1;

}  // namespace

Airwaves::Airwaves(Stage& stage) : stage_(stage), random_(stage.seed, kRadioStream) {}

void Airwaves::strike(const Fault& fault, bool active) {
  auto& struck = fault.kind == FaultKind::partition ? partitions_ : forgeries_;
  if (active) {
    struck.insert(fault.target);
  } else {
    struck.erase(struck.find(fault.target));
  }
}

Reply Airwaves::forged(Reply reply) const {
  const auto asked = overheard_.find({reply.box, reply.train});
  if (asked == overheard_.end()) return reply;
  reply.held = asked->second.wants.claims;
  reply.confirmed = asked->second.sent;
  return reply;
}

}  // namespace railmesh::simulator
