#include <cmath>

#include "rules/flank_options.hpp"
#include "rules/relations.hpp"
#include "verify/layouts/signalling.hpp"

namespace railmesh::rules {
namespace {

Relation segments_relation(const Network& network) {
  return {"segments",
          "The pieces of track.",
          R"(
  id TEXT PRIMARY KEY,
  length REAL NOT NULL,     -- m
  speed REAL NOT NULL,      -- km/h
  gradient REAL NOT NULL,   -- per mille, rising towards B
  direction TEXT NOT NULL,  -- ab, ba or both
  station TEXT,
  a_box TEXT NOT NULL REFERENCES boxes,
  b_box TEXT NOT NULL REFERENCES boxes,
  clear_length REAL NOT NULL  -- m between the fouling points at its ends)",
          {"station"},
          [&](Statement& table) {
            for (const Segment& segment : network.segments) {
              table.add({segment.name, segment.length, as_written(to_kmh(segment.speed)),
                         as_written(to_per_mille(segment.gradient)), name_of(segment.direction),
                         or_null(segment.station), network[segment.a_box].name, network[segment.b_box].name,
                         std::max(0.0, segment.clear_to(Heading::ab) - segment.clear_from(Heading::ab))});
            }
          }};
}

Relation boxes_relation(const Network& network) {
  return {"boxes",
          "The switch boxes and buffer stops.",
          R"(
  id TEXT PRIMARY KEY,
  kind TEXT NOT NULL  -- point, boundary, buffer, portal or crossing)",
          {},
          [&](Statement& table) {
            for (const Box& box : network.boxes) table.add({box.name, name_of(box.kind)});
          }};
}

Relation points_relation(const Network& network) {
  return {
      "points",
      "The boxes that are points.",
      R"(
  id TEXT PRIMARY KEY REFERENCES boxes,
  toe TEXT NOT NULL REFERENCES segments,
  first_branch TEXT NOT NULL REFERENCES segments,
  second_branch TEXT NOT NULL REFERENCES segments,
  facing TEXT NOT NULL,    -- the heading, ab or ba, from the toe to the branches
  clearance REAL NOT NULL  -- m along each branch to the fouling point; 0 if none is given)",
      {},
      [&](Statement& table) {
        for (const Box& box : network.boxes) {
          if (box.shape() != Shape::fork) continue;
          const Heading facing = box.b.size() == 2 ? Heading::ab : Heading::ba;
          table.add({box.name, network[box.beyond(opposite(facing))[0]].name, network[box.branches()[0]].name,
                     network[box.branches()[1]].name, name_of(facing), box.clearance});
        }
      }};
}

Relation joins_relation(const Network& network) {
  return {"joins",
          "Each way from a segment to the next, whatever their directions and however the points lie.",
          R"(
  from_segment TEXT NOT NULL REFERENCES segments,
  to_segment TEXT NOT NULL REFERENCES segments,
  heading TEXT NOT NULL,  -- ab or ba
  box TEXT NOT NULL REFERENCES boxes)",
          {"from_segment", "to_segment", "box"},
          [&](Statement& table) {
            for (const Segment& from : network.segments) {
              for (const Heading heading : {Heading::ab, Heading::ba}) {
                const Box& box = network[from.exit(heading)];
                for (const SegmentId to : box.beyond(heading))
                  table.add({from.name, network[to].name, name_of(heading), box.name});
              }
            }
          }};
}

Relation entrances_relation(const Network& network) {
  return {"entrances",
          "The portal segments by which trains may come in.",
          R"(
  box TEXT PRIMARY KEY REFERENCES boxes,
  segment TEXT NOT NULL REFERENCES segments,
  heading TEXT NOT NULL  -- ab or ba)",
          {},
          [&](Statement& table) {
            for (const auto [id, heading] : layouts::entrances(network)) {
              table.add({network[network[id].entry(heading)].name, network[id].name, name_of(heading)});
            }
          }};
}

Relation halts_relation(const Network& network) {
  return {"halts",
          "The stopping places on the open line.",
          R"(
  halt TEXT NOT NULL,
  segment TEXT NOT NULL REFERENCES segments,
  position REAL NOT NULL  -- m from the segment's A end)",
          {"segment"},
          [&](Statement& table) {
            for (const Segment& segment : network.segments) {
              for (const Halt& halt : segment.halts) table.add({halt.name, segment.name, halt.at});
            }
          }};
}

Relation crossings_relation(const Network& network) {
  return {"crossings",
          "The level crossings, with a row for each track.",
          R"(
  crossing TEXT NOT NULL REFERENCES boxes,
  segment TEXT NOT NULL REFERENCES segments,
  position REAL NOT NULL  -- m from the segment's A end)",
          {"crossing", "segment"},
          [&](Statement& table) {
            for (const Segment& segment : network.segments) {
              for (const Road& road : segment.roads)
                table.add({network[road.box].name, segment.name, road.at});
            }
          }};
}

void add_approaches(Statement& table, const Network& network, SegmentId first, Heading heading) {
  Metres behind = 0;
  for (SegmentId id = first;;) {
    const Segment& segment = network[id];
    for (const Road& road : segment.roads) {
      if (!allows(segment.direction, heading)) break;
      table.add({network[road.box].name, segment.name, name_of(heading),
                 network[network[first].entry(heading)].name, behind + segment.along(heading, road.at)});
    }
    behind += segment.length;
    const Box& ahead = network[segment.exit(heading)];
    if (ahead.shape() != Shape::joint) return;
    id = ahead.beyond(heading)[0];
  }
}

Relation approaches_relation(const Network& network) {
  return {"crossing_approaches",
          "Each heading in which a train may reach a level crossing.",
          R"(
  crossing TEXT NOT NULL REFERENCES boxes,
  segment TEXT NOT NULL REFERENCES segments,
  heading TEXT NOT NULL,               -- ab or ba
  box TEXT NOT NULL REFERENCES boxes,  -- the last point before it, or the end of the line
  room REAL NOT NULL                   -- m from that box to the road)",
          {},
          [&](Statement& table) {
            for (const SegmentId id : network.segments.ids()) {
              for (const Heading heading : {Heading::ab, Heading::ba}) {
                if (network[network[id].entry(heading)].shape() != Shape::joint)
                  add_approaches(table, network, id, heading);
              }
            }
          }};
}

Relation flanks_relation(const Network& network) {
  return {"flanks",
          "The points' flank protection: while a train is on `branch`, `guard` is locked to `lies`.",
          R"(
  point TEXT NOT NULL REFERENCES points,
  branch TEXT NOT NULL REFERENCES segments,
  guard TEXT NOT NULL REFERENCES points,
  lies TEXT NOT NULL REFERENCES segments)",
          {"point"},
          [&](Statement& table) {
            for (const Box& box : network.boxes) {
              for (const Flank& flank : box.flanks) {
                const Box& guard = network[flank.point];
                table.add({box.name, network[box.branches()[flank.way]].name, guard.name,
                           network[guard.branches()[flank.lies]].name});
              }
            }
          }};
}

Relation flank_options_relation(const Network& network) {
  return {"flank_options",
          "The flank protection that the track offers. The two ends of a loop offer none.",
          R"(
  point TEXT NOT NULL REFERENCES points,
  branch TEXT NOT NULL REFERENCES segments,
  guard TEXT NOT NULL REFERENCES points,
  lies TEXT NOT NULL REFERENCES segments,
  distance REAL NOT NULL  -- m between the two points)",
          {"point"},
          [&](Statement& table) {
            for (const FlankOption& option : flank_options(network)) {
              table.add({network[option.point].name, network[option.branch].name, network[option.guard].name,
                         network[option.lies].name, option.distance});
            }
          }};
}

}  // namespace

Value as_written(double converted) {
  return std::round(converted * 1e9) / 1e9;
}

void add_track_relations(Database& database, const Network& network) {
  for (const auto relation :
       {segments_relation, boxes_relation, points_relation, joins_relation, entrances_relation,
        halts_relation, crossings_relation, approaches_relation, flanks_relation, flank_options_relation}) {
    database.add(relation(network));
  }
}

}  // namespace railmesh::rules
