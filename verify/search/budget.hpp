#pragma once

// Limits that several searches share. Their states and seconds add up, and each has all of the memory.

#include <utility>

#include "verify/search/search.hpp"
#include "verify/search/stopwatch.hpp"

namespace railmesh::verify {

class Budget {
 public:
  explicit Budget(Limits whole) : whole_(std::move(whole)) {}

  // For the next search, whose progress is then reported together with what is spent.
  [[nodiscard]] Limits left() const;

  void spend(const Extent& search) { spent_ = spent_with(search); }

  // With the largest memory of any search, and the depth of the last.
  [[nodiscard]] const Extent& spent() const { return spent_; }

 private:
  [[nodiscard]] Extent spent_with(const Extent& search) const;

  Limits whole_;
  Stopwatch stopwatch_;
  Extent spent_;
};

}  // namespace railmesh::verify
