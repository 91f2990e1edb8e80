#pragma once

// Satellite fixes as bounds on the train's place along its journey.
//
// A fix is matched only to the journey's own steps, so it says how far along the train is, and never which
// of two parallel tracks it is on.

#include <optional>
#include <span>

#include "domain/field.hpp"
#include "planner/journey.hpp"

namespace railmesh::tcc {

// How far a segment's coordinates may lie from its rails.
inline constexpr Metres kSurveyError = 10;

// Fixes in a row that must agree with the odometer before any is believed.
inline constexpr int kFixesToTrust = 5;

// The places on `steps`, in or near `head`, where a train could get this fix. None if there are none, or if
// a step there has no coordinates.
std::optional<Interval> match_fix(const Network& network, std::span<const Step> steps, const Interval& head,
                                  const SatelliteFix& fix);

// What a train remembers of its receiver. It is not journalled: after a restart, trust is earned again.
class SatelliteCheck {
 public:
  // Bounds on the front, once the fixes have moved as the odometer has. After a jump nothing is believed
  // until the next beacon, since nothing tells which side of the jump was true.
  std::optional<Interval> bounds(const Network& network, std::span<const Step> leg, const Interval& head,
                                 const TrainReading& reading);

 private:
  struct Sample {
    Metres place = 0;
    Metres odometer = 0;
  };

  std::optional<SatelliteFix> fix_;
  std::optional<BeaconSighting> beacon_;
  Metres leg_start_ = 0;
  Sample first_;
  Sample last_;
  int agreeing_ = 0;
  bool jumped_ = false;
};

}  // namespace railmesh::tcc
