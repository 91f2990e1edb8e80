#pragma once

#include <fmt/format.h>

#include <random>

#include "formats/scenario_file.hpp"

namespace railmesh::web {

// West - S1 - the loop at Lee - S2 - East, with a train from each end.
inline Scenario one_loop() {
  return parse_scenario(R"(
railmesh: 1
name: One loop
segments:
  - {id: S1, length: 4000, halts: {Moor: 2500}}
  - {id: Lee.1, length: 300, station: Lee}
  - {id: Lee.2, length: 320, station: Lee}
  - {id: S2, length: 2000}
boxes:
  - {id: P1, kind: point, a: S1, b: [Lee.1, Lee.2]}
  - {id: P2, kind: point, a: [Lee.2, Lee.1], b: S2}
  - {id: West, kind: portal, b: S1}
  - {id: East, kind: portal, a: S2}
  - {id: X1, kind: crossing, across: {S1: 1200}}
train_types:
  - {id: dmu, length: 42, max_speed: 120, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1, brake_delay: 2}
trains:
  - {id: T1, type: dmu, start: West, stops: [{at: Lee, depart: 300}, East]}
  - {id: T2, type: dmu, start: East, stops: [Lee, West]}
)");
}

inline constexpr SegmentId kS1{0}, kLee1{1}, kLee2{2}, kS2{3};
inline constexpr BoxId kP1{0}, kP2{1}, kWest{2}, kX1{4};
inline constexpr TrainId kT1{0}, kT2{1};

// Any simple network: tracks begin, fork, join and end at random, with names of any length.
inline Scenario tangle(unsigned seed) {
  std::mt19937 random(seed);
  Scenario scenario;
  Network& network = scenario.network;
  std::vector<SegmentId> open;
  const auto name = [&](std::size_t number) {
    return std::string(random() % 14, 'W') + fmt::to_string(number);
  };
  const auto begin = [&] {
    Segment segment{.name = name(network.segments.size()),
                    .length = 50.0 + static_cast<double>(random() % 5000)};
    if (random() % 3 == 0) segment.station = name(random() % 9);
    if (random() % 5 == 0) segment.halts = {{name(0), segment.length / 2}};
    open.push_back(network.segments.add(segment));
    return open.back();
  };
  const auto end = [&] {
    std::swap(open[random() % open.size()], open.back());
    const SegmentId segment = open.back();
    open.pop_back();
    return segment;
  };
  const auto add = [&](Box box) {
    box.name = name(network.boxes.size());
    network.boxes.add(std::move(box));
  };
  for (int step = 0; step < 24; ++step) {
    const auto choice = open.empty() ? 0 : random() % 10;
    if (choice == 0) {
      add({.kind = BoxKind::portal, .b = {begin()}});
    } else if (choice < 4) {
      add({.kind = BoxKind::point, .a = {end()}, .b = {begin(), begin()}});
    } else if (choice < 7 && open.size() > 1) {
      add({.kind = BoxKind::point, .a = {end(), end()}, .b = {begin()}});
    } else if (choice < 9) {
      add({.kind = BoxKind::crossing, .across = {{open.back(), static_cast<double>(random() % 2 * 50)}}});
    } else {
      add({.kind = BoxKind::boundary, .a = {end()}, .b = {begin()}});
    }
  }
  while (!open.empty()) add({.kind = BoxKind::buffer, .a = {end()}});
  connect(network);
  return scenario;
}

}  // namespace railmesh::web
