#pragma once

#include <algorithm>

#include "domain/units.hpp"

namespace railmesh::runtime {

// A token bucket.
class RateLimit {
 public:
  RateLimit(double per_second, double burst) : per_second_(per_second), burst_(burst), tokens_(burst) {}

  bool admit(Seconds now) {
    tokens_ = std::min(burst_, tokens_ + (now - filled_at_) * per_second_);
    filled_at_ = now;
    if (tokens_ < 1) return false;
    --tokens_;
    return true;
  }

 private:
  double per_second_;
  double burst_;
  double tokens_;
  Seconds filled_at_ = 0;
};

}  // namespace railmesh::runtime
