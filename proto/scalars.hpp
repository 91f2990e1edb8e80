#pragma once

// Which type on the wire carries which type of ours, and which values may come in. Each overload of convert()
// serves both ways. It takes both sides by reference, so a pair of types that is not here does not compile.

#include <cmath>
#include <concepts>

#include "domain/events.hpp"
#include "protocol/commands.hpp"
#include "railmesh/v1/railway.pb.h"

namespace railmesh::wire {

// One run over a message, either to write it or to read it.
class Pass {
 public:
  Pass() = default;                                                                      // writes
  Pass(const Scenario& scenario, bool& sound) : scenario_(&scenario), sound_(&sound) {}  // reads

  [[nodiscard]] bool reading() const { return scenario_ != nullptr; }

  // Refuses the message unless this holds.
  void check(bool holds) const {
    if (reading() && !holds) *sound_ = false;
  }

  // The line against which a message is being read, as long as every check so far has held.
  [[nodiscard]] const Scenario* line() const { return reading() && *sound_ ? scenario_ : nullptr; }

  bool refuses_infinity = false;

 private:
  const Scenario* scenario_ = nullptr;
  bool* sound_ = nullptr;
};

// Refuses a value that `T` is too small for.
template <typename Wire, typename T>
void cast(const Pass& pass, Wire& wire, T& value) {
  if (pass.reading()) {
    value = static_cast<T>(wire);
    pass.check(static_cast<Wire>(value) == wire);
  } else {
    wire = static_cast<Wire>(value);
  }
}

// Flags, strings and whole numbers of full width.
template <typename T>
void convert(const Pass& pass, T& wire, T& value) {
  if (pass.reading()) {
    value = std::move(wire);
  } else {
    wire = value;
  }
}

inline void convert(const Pass& pass, double& wire, double& value) {
  convert<double>(pass, wire, value);
  pass.check(pass.refuses_infinity ? std::isfinite(value) : !std::isnan(value));
}

inline void convert(const Pass& pass, std::uint32_t& wire, std::uint16_t& value) {
  cast(pass, wire, value);
}

// A track has the wider bound of a way, so that the box itself can refuse a command for one that it lacks.
// The places in a journey are checked against it, by the train.
template <typename Kind, typename Number>
void convert(const Pass& pass, std::uint32_t& wire, Index<Kind, Number>& value) {
  cast(pass, wire, value);
  if constexpr (std::same_as<Number, std::uint8_t>) pass.check(wire < kMaxWays);
}

inline void convert(const Pass& pass, std::uint32_t& wire, BoxId& id) {
  cast(pass, wire, id);
  if (const Scenario* line = pass.line()) pass.check(line->network.boxes.has(id));
}

inline void convert(const Pass& pass, std::uint32_t& wire, SegmentId& id) {
  cast(pass, wire, id);
  if (const Scenario* line = pass.line()) pass.check(line->network.segments.has(id));
}

inline void convert(const Pass& pass, std::uint32_t& wire, TrainId& id) {
  cast(pass, wire, id);
  if (const Scenario* line = pass.line()) pass.check(line->trains.has(id));
}

inline void convert(const Pass& pass, std::uint64_t& wire, Life& life) {
  cast(pass, wire, life);
}

// A train may sight a beacon that its line does not have.
inline void convert(const Pass& pass, std::uint32_t& wire, BeaconId& id) {
  cast(pass, wire, id);
}

inline void convert(const Pass& pass, v1::Whereabouts::Place& wire, Whereabouts::Presence& value) {
  cast(pass, wire, value);
  pass.check(value <= Whereabouts::Presence::left);
}

// What carries each enum that has names(). Only the types matter, so these have no bodies.
v1::Alarm carrier(Alarm);
v1::CrossingMode carrier(CrossingMode);
v1::Direction carrier(Direction);
v1::Heading carrier(Heading);
v1::Obstacle carrier(Obstacle);
v1::RoadState carrier(RoadState);
v1::WaitReason carrier(WaitReason);
std::uint32_t carrier(Effect);
std::uint32_t carrier(FaultKind);
std::uint32_t carrier(Verb);

template <typename Enum>
void convert(const Pass& pass, decltype(carrier(Enum{}))& wire, Enum& value) {
  cast(pass, wire, value);
  pass.check(index(value) < names(value).size());
}

}  // namespace railmesh::wire
