#include "protocol/interim_outputs.hpp"

#include <algorithm>
#include <cmath>

namespace railmesh {
namespace {

// Outputs that already warn have no warning curve. The driver's curve lies below it.
const Envelope& warning_curve(const TrainOutputs& outputs) {
  return std::isinf(outputs.watch.envelope.ceiling) ? outputs.cab.permitted : outputs.watch.envelope;
}

// The intervention curve is not among the outputs, so this takes the warning curve, which comes sooner.
bool too_fast_to_stop(const TrainOutputs& outputs, const TrainReading& reading) {
  Envelope stops = warning_curve(outputs);
  stops.ceiling = kInfinity;
  std::erase_if(stops.targets, [](const SpeedTarget& target) { return target.speed > 0; });
  return reading.speed > stops.at(reading.odometer);
}

void lower_to(Envelope& envelope, const Envelope& other) {
  envelope.ceiling = std::min(envelope.ceiling, other.ceiling);
  envelope.targets.insert(envelope.targets.end(), other.targets.begin(), other.targets.end());
}

}  // namespace

TrainOutputs interim_outputs(const TrainOutputs& saved, TrainOutputs latest, const TrainReading& reading) {
  // Otherwise `latest` supervises the saved end of the permission itself, or a nearer one.
  const bool extended = latest.cab.stop_at > saved.cab.stop_at;
  const bool overruns =
      reading.speed != 0 && (!saved.cab.go || (extended && too_fast_to_stop(saved, reading)));
  latest.emergency_brake |= saved.emergency_brake || overruns;
  latest.cab.go &= saved.cab.go && latest.heading == saved.heading && !latest.emergency_brake;
  latest.traction &= latest.cab.go && reading.speed < warning_curve(saved).at(reading.odometer);
  latest.heading = saved.heading;

  lower_to(latest.cab.permitted, saved.cab.permitted);
  lower_to(latest.watch.envelope, saved.watch.envelope);
  latest.cab.stop_at = std::min(latest.cab.stop_at, saved.cab.stop_at);
  return latest;
}

}  // namespace railmesh
