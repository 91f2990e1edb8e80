#include "verify/protocol/chart.hpp"

#include <fmt/format.h>

#include <map>

namespace railmesh::verify {

std::vector<std::string> draw_chart(const Scenario& scenario, std::span<const Scene> scenes) {
  constexpr std::size_t kNarrowest = 6;
  std::map<NodeId, std::size_t> columns;
  for (const Scene& scene : scenes) {
    columns[scene.from];
    columns[scene.to.value_or(scene.from)];
  }
  std::string names;
  std::string lifelines;
  for (auto& [node, column] : columns) {
    const std::string& name = scenario.name_of(node);
    const std::size_t width = std::max(kNarrowest, name.size() + 2);
    column = lifelines.size();
    names += fmt::format("{:<{}}", name, width);
    lifelines += fmt::format("{:<{}}", '|', width);
  }
  std::vector<std::string> lines{"      " + names.substr(0, names.find_last_not_of(' ') + 1)};
  for (const Scene& scene : scenes) {
    std::string row = lifelines;
    const std::size_t from = columns[scene.from];
    if (scene.to) {
      const std::size_t to = columns[*scene.to];
      for (std::size_t at = std::min(from, to) + 1; at < std::max(from, to); ++at) row[at] = '-';
      row[from < to ? to - 1 : to + 1] = from < to ? '>' : '<';
    } else {
      row[from] = '*';
    }
    lines.push_back(fmt::format("{:>4}  {}{}", lines.size(), row, scene.label));
  }
  return lines;
}

}  // namespace railmesh::verify
