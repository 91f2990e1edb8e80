#pragma once

// Lets wire::encode() and wire::decode() take what a train keeps in its journal.

#include "proto/codec.hpp"
#include "tcc/controller.hpp"

namespace railmesh::wire {

Codec<tcc::Durable> codec(For<tcc::Durable>);

}  // namespace railmesh::wire
