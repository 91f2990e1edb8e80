#include "verify/search/chart.hpp"

#include <fmt/core.h>

#include <map>
#include <utility>

namespace railmesh::verify {

std::vector<std::string> draw_chart(std::span<const std::string> names, std::span<const ChartRow> rows) {
  constexpr std::size_t kNarrowest = 6;
  std::map<std::size_t, std::size_t> columns;
  for (const ChartRow& row : rows) {
    columns[row.from];
    columns[row.to];
  }
  std::string heading;
  std::string lifelines;
  for (auto& [name, column] : columns) {
    const std::size_t width = std::max(kNarrowest, names[name].size() + 2);
    column = lifelines.size();
    heading += fmt::format("{:<{}}", names[name], width);
    lifelines += fmt::format("{:<{}}", '|', width);
  }
  std::vector<std::string> lines{"      " + heading.substr(0, heading.find_last_not_of(' ') + 1)};
  std::size_t step = 0;
  for (const ChartRow& row : rows) {
    std::string line = lifelines;
    const std::size_t from = columns[row.from];
    const std::size_t to = columns[row.to];
    if (from == to) {
      line[from] = '*';
    } else {
      for (std::size_t at = std::min(from, to) + 1; at < std::max(from, to); ++at) line[at] = '-';
      line[from < to ? to - 1 : to + 1] = from < to ? '>' : '<';
    }
    const bool begins_step = std::exchange(step, row.step) != row.step;
    lines.push_back(fmt::format("{:>4}  {}{}", begins_step ? std::to_string(step) : "", line, row.label));
  }
  return lines;
}

}  // namespace railmesh::verify
