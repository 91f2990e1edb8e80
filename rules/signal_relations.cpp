#include "rules/relations.hpp"
#include "verify/layouts/signalling.hpp"

namespace railmesh::rules {
namespace {

using layouts::RoutePath;
using layouts::Signalling;

// A file without signals has these relations too, empty.
template <typename AddRows>
auto for_each_route(const Scenario& scenario, AddRows add_rows) {
  return [&scenario, add_rows](Statement& table) {
    if (!scenario.interlocking) return;
    const Signalling layout(scenario);
    for (const RouteId id : layout.routes.ids()) add_rows(table, layout.routes[id], layout.path_of(id));
  };
}

auto entries_of(const Scenario& scenario, std::vector<PointEntry> SignalRoute::* column) {
  return for_each_route(scenario,
                        [&scenario, column](Statement& table, const SignalRoute& route, const RoutePath&) {
                          for (const auto& [point, segment] : route.*column)
                            table.add({route.name, scenario[point].name, scenario[segment].name});
                        });
}

constexpr const char* kPointColumns = R"(
  route TEXT NOT NULL REFERENCES routes,
  point TEXT NOT NULL REFERENCES points,
  branch TEXT NOT NULL REFERENCES segments)";

Relation signals_relation(const Scenario& scenario) {
  return {"signals",
          "The signals of a layout.",
          R"(
  id TEXT PRIMARY KEY,
  from_segment TEXT NOT NULL REFERENCES segments,
  to_segment TEXT NOT NULL REFERENCES segments,
  heading TEXT NOT NULL,  -- ab or ba
  box TEXT NOT NULL REFERENCES boxes)",
          {"from_segment"},
          [&](Statement& table) {
            if (!scenario.interlocking) return;
            const Signalling layout(scenario);
            for (const SignalId id : layout.signals.ids()) {
              const Signal& signal = layout.signals[id];
              const Heading heading = layout.heading_of(id);
              table.add({signal.name, scenario[signal.from].name, scenario[signal.to].name, name_of(heading),
                         scenario[scenario[signal.from].exit(heading)].name});
            }
          }};
}

Relation routes_relation(const Scenario& scenario) {
  const auto add_row = [&](Statement& table, const SignalRoute& route, const RoutePath& path) {
    const auto& signals = scenario.interlocking->signals;
    Metres length = 0;
    for (const SegmentId segment : path.segments) length += scenario[segment].length;
    table.add({route.name, signals[route.signal].name, name_of(path.heading), length, name_of(path.end),
               path.exit_signal ? Value{signals[*path.exit_signal].name} : Value{},
               path.portal_segment ? Value{scenario[*path.portal_segment].name} : Value{}});
  };
  return {"routes",
          "The rows of the control table.",
          R"(
  id TEXT PRIMARY KEY,
  signal TEXT NOT NULL REFERENCES signals,
  heading TEXT NOT NULL,  -- ab or ba
  length REAL NOT NULL,   -- m, of its path
  ends_at TEXT NOT NULL,  -- signal, portal or buffer
  exit_signal TEXT REFERENCES signals,
  portal_segment TEXT REFERENCES segments)",
          {"signal"},
          for_each_route(scenario, add_row)};
}

Relation path_relation(const Scenario& scenario) {
  const auto add_rows = [&](Statement& table, const SignalRoute& route, const RoutePath& path) {
    std::int64_t nth = 0;
    for (const SegmentId segment : path.segments) table.add({route.name, ++nth, scenario[segment].name});
  };
  return {"path_segments",
          "The track that each route runs over, from its signal up to its end.",
          R"(
  route TEXT NOT NULL REFERENCES routes,
  nth INTEGER NOT NULL,  -- from 1
  segment TEXT NOT NULL REFERENCES segments)",
          {"route, segment"},
          for_each_route(scenario, add_rows)};
}

Relation path_points_relation(const Scenario& scenario) {
  const auto add_rows = [&](Statement& table, const SignalRoute& route, const RoutePath& path) {
    for (const auto& [point, branch] : path.points)
      table.add({route.name, scenario[point].name, scenario[branch].name});
  };
  return {"path_points",
          "The points that each route runs over, with the branch that it takes.",
          kPointColumns,
          {"route, point"},
          for_each_route(scenario, add_rows)};
}

Relation clear_relation(const Scenario& scenario) {
  const auto add_rows = [&](Statement& table, const SignalRoute& route, const RoutePath&) {
    for (const SegmentId segment : route.clear) table.add({route.name, scenario[segment].name});
  };
  return {"route_clear",
          "The control table's `clear` column.",
          R"(
  route TEXT NOT NULL REFERENCES routes,
  segment TEXT NOT NULL REFERENCES segments)",
          {"route, segment"},
          for_each_route(scenario, add_rows)};
}

Relation release_relation(const Scenario& scenario) {
  return {"route_release",
          "The control table's `release` column.",
          R"(
  route TEXT NOT NULL REFERENCES routes,
  point TEXT NOT NULL REFERENCES points,
  segment TEXT NOT NULL REFERENCES segments)",
          {"route, point"},
          entries_of(scenario, &SignalRoute::release)};
}

Relation red_relation(const Scenario& scenario) {
  const auto add_rows = [&](Statement& table, const SignalRoute& route, const RoutePath&) {
    for (const SignalId signal : route.red)
      table.add({route.name, scenario.interlocking->signals[signal].name});
  };
  return {"route_red",
          "The control table's `red` column.",
          R"(
  route TEXT NOT NULL REFERENCES routes,
  signal TEXT NOT NULL REFERENCES signals)",
          {"route"},
          for_each_route(scenario, add_rows)};
}

}  // namespace

void add_signal_relations(Database& database, const Scenario& scenario) {
  for (const auto relation : {signals_relation, routes_relation, path_relation, path_points_relation,
                              clear_relation, release_relation, red_relation}) {
    database.add(relation(scenario));
  }
  database.add({"route_points",
                "The control table's `points` column.",
                kPointColumns,
                {"route, point"},
                entries_of(scenario, &SignalRoute::points)});
  database.add({"route_flank",
                "The control table's `flank` column.",
                kPointColumns,
                {"route, point"},
                entries_of(scenario, &SignalRoute::flank)});
}

}  // namespace railmesh::rules
