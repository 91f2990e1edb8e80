#pragma once

// Lets wire::encode() and wire::decode() take what a box keeps in its journal.

#include "proto/codec.hpp"
#include "switchbox/core.hpp"

namespace railmesh::wire {

Codec<switchbox::Durable> codec(For<switchbox::Durable>);

}  // namespace railmesh::wire
