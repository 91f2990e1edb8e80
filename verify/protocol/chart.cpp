#include "verify/protocol/chart.hpp"

#include "verify/search/chart.hpp"

namespace railmesh::verify {

std::vector<std::string> draw_chart(const Scenario& scenario, std::span<const Scene> scenes) {
  std::vector<std::string> names;
  for (const Box& box : scenario.network.boxes) names.push_back(box.name);
  for (const TrainId train : scenario.trains.ids()) names.push_back(scenario[train].name);
  const auto place = [&](NodeId node) {
    const TrainId* train = std::get_if<TrainId>(&node);
    return train != nullptr ? scenario.network.boxes.size() + index(*train) : index(std::get<BoxId>(node));
  };
  std::vector<ChartRow> rows;
  for (const Scene& scene : scenes) {
    rows.push_back({rows.size() + 1, place(scene.from), place(scene.to.value_or(scene.from)), scene.label});
  }
  return draw_chart(names, rows);
}

}  // namespace railmesh::verify
