#pragma once

// Follows the numbers of one source's telemetry, so that a gap is fetched again or reported, and never
// taken for "all is well".

#include "proto/envelopes.hpp"

namespace railmesh::monitor {

class Sequencer {
 public:
  struct Outcome {
    bool is_next = false;           // the message is to be used
    std::uint64_t lost = 0;         // messages that the source no longer has
    std::uint64_t resend_from = 0;  // to be asked for
  };

  // `now` is real time, by which requests are spaced out.
  Outcome take(const wire::Telemetry& message, Seconds now);

  [[nodiscard]] bool has(std::uint64_t life, std::uint64_t sequence) const {
    return life == previous_life_ || (life == life_ && sequence < next_);
  }
  [[nodiscard]] bool caught_up() const { return newest_ < next_; }

 private:
  static constexpr Seconds kAskAgain = 0.5;

  std::optional<std::uint64_t> life_;
  std::optional<std::uint64_t> previous_life_;
  std::uint64_t next_ = 1;
  std::uint64_t newest_ = 0;  // that is known to exist
  std::uint64_t asked_for_ = 0;
  Seconds asked_at_ = 0;
};

}  // namespace railmesh::monitor
