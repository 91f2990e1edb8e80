#include "planner/plan.hpp"
#include "rules/relations.hpp"

namespace railmesh::rules {
namespace {

Relation settings_relation(const Scenario& scenario, const Plan& /*plan*/) {
  return {"settings",
          "One row.",
          R"(
  overlap REAL NOT NULL,         -- m
  dwell REAL NOT NULL,           -- s
  point_throw REAL NOT NULL,     -- s
  operator_delay REAL NOT NULL,  -- s
  signalled INTEGER NOT NULL     -- 1 if the file has signals or routes, else 0)",
          {},
          [&](Statement& table) {
            const Settings& settings = scenario.settings;
            table.add({settings.overlap, settings.dwell, settings.point_throw, settings.operator_delay,
                       std::int64_t{scenario.interlocking.has_value()}});
          }};
}

Relation types_relation(const Scenario& scenario, const Plan& /*plan*/) {
  return {"train_types",
          "The kinds of train.",
          R"(
  id TEXT PRIMARY KEY,
  length REAL NOT NULL,           -- m
  max_speed REAL NOT NULL,        -- km/h
  acceleration REAL NOT NULL,     -- m/s²
  service_brake REAL NOT NULL,    -- m/s²
  emergency_brake REAL NOT NULL,  -- m/s²
  brake_delay REAL NOT NULL       -- s)",
          {},
          [&](Statement& table) {
            for (const TrainType& type : scenario.train_types) {
              table.add({type.name, type.length, as_written(to_kmh(type.max_speed)), type.acceleration,
                         type.service_brake, type.emergency_brake, type.brake_delay});
            }
          }};
}

Relation trains_relation(const Scenario& scenario, const Plan& /*plan*/) {
  return {"trains",
          "The trains of the timetable.",
          R"(
  id TEXT PRIMARY KEY,
  type TEXT NOT NULL REFERENCES train_types,
  start TEXT NOT NULL,      -- a segment or a portal
  depart REAL NOT NULL,     -- s
  repeats INTEGER NOT NULL  -- 0 or 1)",
          {},
          [&](Statement& table) {
            for (const Train& train : scenario.trains) {
              const auto start =
                  std::visit([&](auto id) { return std::string_view(scenario[id].name); }, train.start);
              table.add({train.name, scenario.train_types[train.type].name, start, train.depart,
                         std::int64_t{train.repeat}});
            }
          }};
}

Relation stops_relation(const Scenario& scenario, const Plan& /*plan*/) {
  return {"stops",
          "Each train's stops, as the timetable names them.",
          R"(
  train TEXT NOT NULL REFERENCES trains,
  nth INTEGER NOT NULL,  -- from 1
  stop TEXT NOT NULL,    -- a station, halt, segment or portal
  dwell REAL NOT NULL,   -- s
  depart REAL NOT NULL   -- s; not before this time)",
          {"train, nth"},
          [&](Statement& table) {
            for (const Train& train : scenario.trains) {
              std::int64_t nth = 0;
              for (const Stop& stop : train.stops)
                table.add({train.name, ++nth, stop.name, stop.dwell, stop.depart});
            }
          }};
}

Relation journeys_relation(const Scenario& scenario, const Plan& plan) {
  return {"journeys",
          "The track that the planner sends each train over.",
          R"(
  train TEXT NOT NULL REFERENCES trains,
  nth INTEGER NOT NULL,  -- from 1
  segment TEXT NOT NULL REFERENCES segments,
  heading TEXT NOT NULL  -- ab or ba)",
          {"train, nth", "segment"},
          [&](Statement& table) {
            for (const TrainId id : scenario.trains.ids()) {
              std::int64_t nth = 0;
              for (const Step& step : plan[id].steps) {
                table.add({scenario[id].name, ++nth, scenario[step.segment].name, name_of(step.heading)});
              }
            }
          }};
}

void add_traffic(Statement& table, const Scenario& scenario, const Plan& plan) {
  std::set<std::pair<TrainTypeId, const Journey*>> alike;
  std::set<std::tuple<TrainTypeId, SegmentId, Heading>> seen;
  for (const TrainId id : scenario.trains.ids()) {
    if (!alike.emplace(scenario[id].type, &plan[id]).second) continue;
    for (const Step& step : plan[id].steps) {
      if (!seen.emplace(scenario[id].type, step.segment, step.heading).second) continue;
      const TrainType& type = scenario.type_of(id);
      const Segment& segment = scenario[step.segment];
      table.add({type.name, segment.name, name_of(step.heading),
                 as_written(to_kmh(std::min(segment.speed, type.max_speed))),
                 as_written(to_per_mille(segment.rise(step.heading)) + 0.0)});
    }
  }
}

Relation traffic_relation(const Scenario& scenario, const Plan& plan) {
  return {"traffic",
          "Which types of train run over each segment, and which way.",
          R"(
  type TEXT NOT NULL REFERENCES train_types,
  segment TEXT NOT NULL REFERENCES segments,
  heading TEXT NOT NULL,  -- ab or ba
  speed REAL NOT NULL,    -- km/h: the lower of the segment's and the type's
  rise REAL NOT NULL      -- per mille, in that heading)",
          {"segment"},
          [&](Statement& table) { add_traffic(table, scenario, plan); }};
}

Relation berths_relation(const Scenario& scenario, const Plan& plan) {
  return {"berths",
          "The segments where a train may wait without blocking those that come the other way.",
          R"(
  segment TEXT PRIMARY KEY REFERENCES segments)",
          {},
          [&](Statement& table) {
            for (const SegmentId id : scenario.network.segments.ids()) {
              if (plan.berths[id] != 0) table.add({scenario[id].name});
            }
          }};
}

}  // namespace

void add_train_relations(Database& database, const Scenario& scenario, const Plan& plan) {
  for (const auto relation : {settings_relation, types_relation, trains_relation, stops_relation,
                              journeys_relation, traffic_relation, berths_relation}) {
    database.add(relation(scenario, plan));
  }
}

}  // namespace railmesh::rules
