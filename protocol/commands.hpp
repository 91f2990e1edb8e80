#pragma once

// What an operator's tool says to one controller. dispatch/ builds instructions out of these.

#include <string>
#include <variant>
#include <vector>

#include "protocol/status.hpp"

namespace railmesh {

struct SetBlocked {
  Track track{};
  bool blocked = false;
};

struct SetLimit {
  Track track{};
  std::optional<Speed> limit;
};

struct SetMode {
  CrossingMode mode = CrossingMode::automatic;
};

struct Prepare {
  Action action;
};

struct Decide {
  std::uint64_t action = 0;
  bool commit = false;
};

// Frees what disputed records hold and no longer want.
struct Release {};

// The train is off the track: frees all that it holds, and ignores it from now on.
struct Withdraw {
  TrainId train{};
};

// From now on hears only this life of the train, from this epoch. Earlier requests may still be in the air.
struct Fence {
  TrainId train{};
  std::uint32_t epoch = 0;
  Life life = Life::unnamed;
};

struct CommissionBox {
  std::uint32_t incarnation = 0;
  std::vector<Record> records;
  TrackRules rules{};
};

using BoxCommand =
    std::variant<SetBlocked, SetLimit, SetMode, Prepare, Decide, Release, Withdraw, Fence, CommissionBox>;

struct Hold {};
struct Resume {};

// Holds the train and, once it stands, gives up the hops that it has not entered.
struct Cancel {};

// The train is to be withdrawn, and never moves again.
struct Retire {};

// Takes a new version for this box, so that no reply from before its wipe is believed any more. What the
// train's status then says about the box can be relied on.
struct Recite {
  BoxId box{};
};

// Where a blank train stands, by the word of someone who has looked.
struct Whereabouts {
  enum class Presence : std::uint8_t { not_entered, on_line, left };
  Presence place = Presence::on_line;
  SegmentId segment{};
  Metres head = 0;  // from the A end, to within a metre
  Heading heading = Heading::ab;
  std::uint32_t calls = 0;  // stops made so far
};

struct BoxRecord {
  BoxId box{};
  std::optional<Record> record;  // none: that box is blank too
};

struct CommissionTrain {
  std::uint32_t epoch = 0;
  Whereabouts whereabouts;
  std::vector<BoxRecord> records;
  Life life = Life::unnamed;
};

using TrainCommand = std::variant<Hold, Resume, Cancel, Retire, Recite, CommissionTrain>;

// For the journal.
std::string describe(const BoxCommand& command);
std::string describe(const TrainCommand& command);

}  // namespace railmesh
