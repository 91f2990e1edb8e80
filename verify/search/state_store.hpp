#pragma once

// A set of equally long byte strings, numbered in the order of their coming.

#include <utility>

#include "verify/search/search.hpp"

namespace railmesh::verify {

using StateId = std::uint32_t;

class StateStore {
 public:
  explicit StateStore(std::size_t width) : width_(width), slots_(kFirstSlots) {}

  // The state's number, and whether it is new.
  std::pair<StateId, bool> insert(BytesView state);

  // The view lasts as long as the store.
  BytesView operator[](StateId id) const {
    return BytesView(pages_[id / kPageStates]).subspan(id % kPageStates * width_, width_);
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  // Counts the larger table that the next growth needs beside the present one.
  [[nodiscard]] std::size_t bytes() const { return size_ * width_ + 3 * slots_.size() * sizeof(Slot); }

 private:
  static constexpr std::size_t kPageStates = 4096;
  static constexpr std::size_t kFirstSlots = 1024;
  static constexpr StateId kFree = ~StateId{0};

  // With the hash at hand, neither a probe nor a growth has to fetch other states.
  struct Slot {
    std::uint32_t hash = 0;
    StateId id = kFree;
  };

  void grow();

  std::size_t width_;
  std::size_t size_ = 0;
  std::vector<Bytes> pages_;
  std::vector<Slot> slots_;
};

}  // namespace railmesh::verify
