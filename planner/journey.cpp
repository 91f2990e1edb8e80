#include "planner/journey.hpp"

namespace railmesh {

Claims Journey::standing_at(BoxId box) const {
  Claims standing;
  for (const auto list :
       {claims.slice({}, stages.front().claims_end), approaches.slice({}, standing_approaches)}) {
    for (const Claim& claim : list) {
      if (claim.box == box) standing = standing | claim.claims;
    }
  }
  return standing;
}

std::vector<BoxId> Journey::boxes() const {
  std::vector<BoxId> all;
  for (const auto list : all_claims()) {
    for (const Claim& claim : list) all.push_back(claim.box);
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

}  // namespace railmesh
