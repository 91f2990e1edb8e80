#include "verify/search/budget.hpp"

#include <algorithm>

namespace railmesh::verify {

Limits Budget::left() const {
  Limits limits = whole_;
  limits.states -= std::min(limits.states, spent_.states);
  limits.seconds -= stopwatch_.elapsed();
  if (whole_.progress) {
    limits.progress = [this](const Extent& search) { whole_.progress(spent_with(search)); };
  }
  return limits;
}

Extent Budget::spent_with(const Extent& search) const {
  return {.states = spent_.states + search.states,
          .transitions = spent_.transitions + search.transitions,
          .depth = search.depth,
          .bytes = std::max(spent_.bytes, search.bytes),
          .seconds = stopwatch_.elapsed()};
}

}  // namespace railmesh::verify
