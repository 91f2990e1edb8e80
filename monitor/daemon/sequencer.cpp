#include "monitor/daemon/sequencer.hpp"

namespace railmesh::monitor {

Sequencer::Outcome Sequencer::take(const wire::Telemetry& message, Seconds now) {
  if (message.life == previous_life_) return {};
  if (message.life != life_) {
    // A status says everything, so a monitor that starts late needs only a node's newest.
    next_ = !life_ && message.node ? std::max<std::uint64_t>(message.sequence, 1) : 1;
    previous_life_ = std::exchange(life_, message.life);
    newest_ = asked_for_ = 0;
  }
  newest_ = std::max(newest_, message.sequence);

  Outcome outcome;
  if (message.oldest > next_) outcome.lost = message.oldest - std::exchange(next_, message.oldest);
  const bool numbered = !std::holds_alternative<wire::Heartbeat>(message.body) &&
                        !std::holds_alternative<wire::Cut>(message.body);
  if (numbered && message.sequence == next_) {
    ++next_;
    outcome.is_next = true;
  } else if (message.sequence >= next_ && (asked_for_ != next_ || now >= asked_at_ + kAskAgain)) {
    outcome.resend_from = asked_for_ = next_;
    asked_at_ = now;
  }
  return outcome;
}

}  // namespace railmesh::monitor
