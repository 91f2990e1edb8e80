#pragma once

// What an operator asks of the line, whether typed into `railmesh ctl` or scripted in a scenario.

#include <optional>
#include <string>
#include <variant>

#include "domain/network.hpp"

namespace railmesh {

enum class CrossingMode : std::uint8_t { automatic, closed, open };
constexpr auto names(CrossingMode /*unused*/) {
  return words("automatic", "closed", "open");
}

enum class Verb : std::uint8_t {
  hold,               // a train
  resume,             // a train
  cancel,             // a train's next hop
  withdraw,           // a train that has been taken off the track
  block,              // a segment
  unblock,            // a segment
  limit,              // a segment, to `speed`; without one the limit is lifted
  direction,          // a segment, to `direction`
  close,              // a crossing
  open,               // a crossing
  restore_automatic,  // a crossing
  release,            // a box, after a sensor disagreement
  commission,         // a blank box or train
};
constexpr auto names(Verb /*unused*/) {
  return words("hold", "resume", "cancel", "withdraw", "block", "unblock", "limit", "direction", "close",
               "open", "restore-automatic", "release", "commission");
}

using Target = std::variant<BoxId, TrainId, SegmentId>;

struct Instruction {
  Verb verb = Verb::hold;
  Target target;
  std::optional<Speed> speed;
  Direction direction = Direction::both;
  std::string by;  // who gave it, for the journal
  bool operator==(const Instruction&) const = default;
};

struct ScriptedInstruction {
  Seconds at = 0;
  Instruction instruction;
  bool insist = false;  // if it is refused it is given again, until it is done or a later one replaces it
  bool operator==(const ScriptedInstruction&) const = default;
};

}  // namespace railmesh
