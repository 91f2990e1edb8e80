#pragma once

// The network as a few unbroken lines: the main line, and the loops, sidings and branches that hang from
// it. A diagram draws each of them straight.

#include <optional>
#include <vector>

#include "domain/network.hpp"

namespace railmesh::web {

enum class ChainId : std::uint32_t {};

struct Chain {
  std::vector<SegmentId> segments;  // from A to B
  Metres length = 0;
  BoxId a_box{};
  BoxId b_box{};

  // The earlier chains that run through its end boxes.
  std::optional<ChainId> leaves;
  std::optional<ChainId> joins;
};

struct Chains {
  Table<ChainId, Chain> all;  // the main line first
  Table<SegmentId, ChainId> of;
  Table<BoxId, std::optional<ChainId>> through;  // none for a level crossing
};

Chains find_chains(const Network& network);

// Every segment, each before those that lie further on in this heading.
std::vector<SegmentId> in_running_order(const Network& network, Heading heading);

}  // namespace railmesh::web
