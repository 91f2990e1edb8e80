#pragma once

// The things that can happen on a line, one at a time, and the things that must not.

#include <optional>

#include "domain/names.hpp"

namespace railmesh::verify {

struct Event {
  enum class Kind : std::uint8_t {
    // To a train. The detail of a cancel is the first gate that it gives up, and that of a withdrawal is
    // kOutOfReach or 0.
    advance,
    approach,
    move,
    cleared,
    reverse,
    cancel_hops,
    cancel_crossings,
    restart_train,
    wipe_train,
    commission_train,
    resume,
    withdraw,
    withdraw_again,

    // Between a train and a box. The detail counts back from the newest message.
    request,
    reply,

    // To a box. The detail is a timer, a mode, or twice a way plus a heading.
    read,
    settle,
    elapse,
    set_mode,
    release,
    pulse,
    restart_box,
    wipe_box,
    commission_box,
    unblock,

    // Only in a close-up, and so never in a story.
    stale_request,
    ideal_reply,
  };

  // The operator gets no answer from the train's computer, which runs on.
  static constexpr std::uint32_t kOutOfReach = 1;

  Kind kind = Kind::advance;
  TrainId train{};
  BoxId box{};
  std::uint32_t detail = 0;

  [[nodiscard]] bool has_train() const { return kind <= Kind::reply || kind >= Kind::stale_request; }
  [[nodiscard]] bool has_box() const { return kind >= Kind::request; }

  // One of the operator's, which speaks to several controllers.
  [[nodiscard]] bool is_procedure() const {
    using enum Kind;
    return kind == commission_train || kind == withdraw || kind == withdraw_again || kind == commission_box ||
           kind == unblock;
  }
  bool operator==(const Event&) const = default;
};

// The words of a saved story.
constexpr auto names(Event::Kind /*unused*/) {
  return words("advance", "approach", "move", "cleared", "reverse", "cancel-hops", "cancel-crossings",
               "restart-train", "wipe-train", "commission-train", "resume", "withdraw", "withdraw-again",
               "request", "reply", "read", "settle", "elapse", "set-mode", "release", "pulse", "restart-box",
               "wipe-box", "commission-box", "unblock");
}

struct Breach {
  enum class Kind : std::uint8_t {
    // Safe.
    collision,
    derailment,
    open_crossing,
    open_flank,

    // Consistent.
    false_belief,
    unreserved,
    unlocked,
    version_reused,
    revision_reused,

    // A permission holds, whatever else is permitted.
    rival_permission,
    permission_at_point,
    permission_at_crossing,
    permission_against_direction,

    // A box's step.
    contradiction,
    endless,

    // Not a failure: the box does something that a close-up cannot follow.
    doubt,
  };

  Kind kind = Kind::collision;
  std::optional<TrainId> train;
  std::optional<BoxId> box;
  std::optional<SegmentId> segment;
  std::optional<TrainId> other;
  bool operator==(const Breach&) const = default;
};

inline constexpr std::uint32_t kMaxFaults = 255;  // of each kind, since a state has one byte for each

// How many of each mishap a run may have.
struct Faults {
  std::uint32_t crashes = 0;
  std::uint32_t cancels = 0;
  std::uint32_t pulses = 0;
  std::uint32_t wipes = 0;  // of a journal; a withdrawal counts as one

  // The count that an event draws on, if it is a mishap.
  std::uint32_t* of(Event::Kind kind) {
    using enum Event::Kind;
    if (kind == restart_train || kind == restart_box) return &crashes;
    if (kind == cancel_hops || kind == cancel_crossings) return &cancels;
    if (kind == wipe_train || kind == wipe_box || kind == withdraw) return &wipes;
    return kind == pulse ? &pulses : nullptr;
  }
  bool operator==(const Faults&) const = default;
};

// The superseded requests, and the superseded replies, that each link may keep in the air.
inline constexpr std::size_t kDefaultOldMessages = 2;
inline constexpr std::size_t kMaxOldMessages = 4;

}  // namespace railmesh::verify
