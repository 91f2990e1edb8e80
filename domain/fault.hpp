#pragma once

#include <optional>

#include "domain/network.hpp"

namespace railmesh {

enum class FaultKind : std::uint8_t {
  crash,
  pause,
  partition,
  wipe,
  clock_drift,
  disk_full,
  journal_damage,
  sensor_pulse,
  sensor_dead,
  sensor_stuck,
  point_jam,
  point_lost_detection,
  barrier_jam,
  odometry_drift,
  reckless_driver,
  runaway,
  point_moves,
  box_grants_all,
  roll_away,
};
constexpr auto names(FaultKind /*unused*/) {
  return words("crash", "pause", "partition", "wipe", "clock_drift", "disk_full", "journal_damage",
               "sensor_pulse", "sensor_dead", "sensor_stuck", "point_jam", "point_lost_detection",
               "barrier_jam", "odometry_drift", "reckless_driver", "runaway", "point_moves", "box_grants_all",
               "roll_away");
}
inline constexpr std::size_t kFaultKinds = names(FaultKind{}).size();

// The controllers promise safety under these. The others can do harm, and prove that the monitor sees it.
constexpr bool within_model(FaultKind kind) {
  return kind < FaultKind::runaway;
}

enum class FaultTarget : std::uint8_t { node, box, point, crossing, train };
constexpr auto names(FaultTarget /*unused*/) {
  return words("box or train", "box", "point", "crossing", "train");
}
FaultTarget target_of(FaultKind kind);
bool can_strike(FaultKind kind, NodeId target, const Network& network);

struct Fault {
  Seconds at = 0;
  FaultKind kind = FaultKind::crash;
  NodeId target;
  std::optional<Seconds> lasts;  // none: to the end

  // For a crash in `sim`: the node dies inside its next step that has effects, after this many of them.
  std::optional<unsigned> after_effects;

  bool operator==(const Fault&) const = default;
};

}  // namespace railmesh
