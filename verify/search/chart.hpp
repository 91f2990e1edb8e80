#pragma once

// Message sequence charts in plain text.

#include <span>
#include <string>
#include <vector>

namespace railmesh::verify {

// A message from one lifeline to another, or a note on one.
struct ChartRow {
  std::size_t step = 0;  // shown in the margin, once for each run of rows that share it
  std::size_t from = 0;  // a place in the list of names
  std::size_t to = 0;    // the same place for a note
  std::string label;
};

// One line for the names, then one for each row. A name that no row uses is left out.
std::vector<std::string> draw_chart(std::span<const std::string> names, std::span<const ChartRow> rows);

}  // namespace railmesh::verify
