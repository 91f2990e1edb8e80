#pragma once

// What a diagram writes beside its tracks, and where.

#include "web/diagram/layout.hpp"

namespace railmesh::web {

// Each with the spot that it names, in the order of their kinds.
std::vector<Label> labels_for(const Scenario& scenario, const Strip& strip,
                              std::span<const Callout> callouts);

// A row's share of the strip, in the row's own pixels.
struct RowContent {
  struct Turnout {
    Span across;
    Lane upper = 0;
    Lane lower = 0;
  };
  std::map<Lane, std::vector<Span>> tracks;
  std::vector<Turnout> turnouts;
  std::vector<Label*> labels;
};

// Places the labels, and parts the lanes as far as the labels need, from `top` down. Returns the bottom.
Pixels letter_row(const RowContent& content, Pixels width, Pixels top, Row& row);

}  // namespace railmesh::web
