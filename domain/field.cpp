#include "domain/field.hpp"

#include <cmath>

namespace railmesh {

Speed Envelope::at(Metres odometer) const {
  double squared = ceiling * ceiling;
  for (const SpeedTarget& target : targets) {
    const Metres left = std::max(0.0, target.odometer - odometer);
    squared = std::min(squared, target.speed * target.speed + 2 * target.deceleration * left);
  }
  return std::sqrt(squared);
}

}  // namespace railmesh
