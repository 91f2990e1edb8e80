#pragma once

// Where the beacons lie, and how far an odometer can be trusted between them.

#include <span>
#include <vector>

#include "domain/network.hpp"

namespace railmesh {

inline constexpr Metres kBeaconError = 5;
inline constexpr double kOdometerError = 0.05;  // of the way run

// A beacon answers only trains with its heading.
struct Beacon {
  SegmentId segment{};
  Heading heading = Heading::ab;
  Metres along = 0;  // from where such a train enters the segment
};

// There is a beacon at every box and every halt, and a few more on the approach to each. Without those, a
// train that brakes for its worst front end would stand, after 5 km, up to 500 m short of where it thinks
// that it might be: outside the loop, and short of the beacon that would tell it so.
class Beacons {
 public:
  explicit Beacons(const Network& network);

  [[nodiscard]] const Table<BeaconId, Beacon>& all() const { return beacons_; }

  // In the order in which a train meets them.
  [[nodiscard]] std::span<const Beacon> on(SegmentId segment, Heading heading) const;
  [[nodiscard]] BeaconId id_of(const Beacon& beacon) const { return beacons_.id_of(beacon); }

 private:
  Table<BeaconId, Beacon> beacons_;
  std::vector<std::size_t> first_;  // by segment and heading, with one more entry at the end
};

}  // namespace railmesh
