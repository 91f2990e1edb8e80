#pragma once

#include "verify/layouts/signalling.hpp"
#include "verify/layouts/verify_layout.hpp"

namespace railmesh::layouts {

// For each route whose `flank` claim is false, the shortest way by which another train gets in.
std::vector<CounterExample> false_flank_claims(const Signalling& layout);

}  // namespace railmesh::layouts
