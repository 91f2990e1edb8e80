#include "simulator/radio.hpp"

namespace railmesh::simulator {
namespace {

constexpr std::uint64_t kRadioStream = 1;

}  // namespace

SimulatedRadio::SimulatedRadio(RunContext& context)
    : context_(context), random_(context.seed, kRadioStream) {}

void SimulatedRadio::strike(const Fault& fault, bool active) {
  auto& struck = fault.kind == FaultKind::partition ? partitions_ : forgeries_;
  if (active) {
    struck.insert(fault.target);
  } else {
    struck.erase(struck.find(fault.target));
  }
}

Reply SimulatedRadio::forged(Reply reply) const {
  const auto asked = overheard_.find({reply.box, reply.train});
  if (asked == overheard_.end()) return reply;
  reply.held = asked->second.wants.claims;
  reply.confirmed = asked->second.sent;
  return reply;
}

}  // namespace railmesh::simulator
