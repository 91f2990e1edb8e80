#pragma once

// In a yard, lanes that were chosen one at a time leave turnouts cutting across other tracks.

#include "web/diagram/chains.hpp"
#include "web/diagram/strip.hpp"

namespace railmesh::web {

// Lanes with fewer such cuts, or the same lanes if it finds none. The result depends only on the arguments.
Table<ChainId, Lane> untangled(const Chains& chains, const Table<BoxId, Pixels>& x,
                               Table<ChainId, Lane> lanes);

}  // namespace railmesh::web
