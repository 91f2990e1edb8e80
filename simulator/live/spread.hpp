#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>

#include "domain/units.hpp"

namespace railmesh::live {

// The distribution of many short times, to a tenth of a millisecond.
class Spread {
 public:
  void add(Seconds time) {
    ++bins_[std::lround(std::min(time, kLongest) / kStep)];
    ++count_;
  }

  [[nodiscard]] std::uint64_t count() const { return count_; }

  // The time that this share of them do not exceed.
  [[nodiscard]] Seconds quantile(double share) const {
    double below = 0;
    for (const auto& [bin, count] : bins_) {
      below += static_cast<double>(count);
      if (below >= share * static_cast<double>(count_)) return static_cast<double>(bin) * kStep;
    }
    return 0;
  }

 private:
  static constexpr Seconds kStep = 1e-4;
  static constexpr Seconds kLongest = 60;

  std::map<long, std::uint64_t> bins_;
  std::uint64_t count_ = 0;
};

}  // namespace railmesh::live
