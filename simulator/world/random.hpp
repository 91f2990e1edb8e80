#pragma once

// Random numbers that are the same on every platform, which the standard distributions are not.

#include <cstdint>

namespace railmesh::simulator {

// SplitMix64 (Steele, Lea and Flood, 2014).
class Random {
 public:
  // Different streams of one seed do not disturb each other.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : state_(seed) {
    state_ = next() + stream * 0xd1342543de82ef95;
  }

  std::uint64_t next() {
    std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
    return mixed ^ (mixed >> 31);
  }

  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(next() >> 11) * 0x1p-53;
  }
  std::uint64_t below(std::uint64_t bound) { return next() % bound; }
  bool chance(double probability) { return probability > 0 && between(0, 1) < probability; }

 private:
  std::uint64_t state_;
};

}  // namespace railmesh::simulator
