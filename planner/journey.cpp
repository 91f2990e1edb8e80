#include "planner/journey.hpp"

namespace railmesh {

Claims operator|(Claims left, const Claims& right) {
  for (std::size_t track = 0; track < kMaxTracks; ++track) {
    left.reserved[track] = left.reserved[track] | right.reserved[track];
  }
  if (right.lock) left.lock = right.lock;
  if (right.flank) left.flank = right.flank;
  return left;
}

Claims Journey::standing_at(BoxId box) const {
  Claims standing;
  for (const auto list : {std::span(claims).first(stages.front().claims_end),
                          std::span(approaches).first(standing_approaches)}) {
    for (const Claim& claim : list) {
      if (claim.box == box) standing = standing | claim.claims;
    }
  }
  return standing;
}

std::vector<BoxId> Journey::boxes() const {
  std::vector<BoxId> all;
  for (const auto* list : {&claims, &approaches}) {
    for (const Claim& claim : *list) all.push_back(claim.box);
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

}  // namespace railmesh
