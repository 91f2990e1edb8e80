#pragma once

// Which track lies above which.

#include "web/diagram/chains.hpp"
#include "web/diagram/strip.hpp"

namespace railmesh::web {

// Gives each chain the free lane that is nearest to those that it hangs from. Short chains choose first,
// so that loops lie close to their line and branches pass outside them.
Table<ChainId, Lane> choose_lanes(const Chains& chains, const Table<BoxId, Pixels>& x);

}  // namespace railmesh::web
