// The sections "segments", "boxes", "signals" and "routes".

#include <set>

#include "formats/scenario_parts.hpp"

namespace railmesh {
namespace {

Coordinate read_coordinate(const yaml::Node& node) {
  const std::vector<yaml::Node> pair = node.items();
  if (pair.size() != 2) node.refuse("a coordinate needs two numbers; write [[latitude, longitude], ...]");
  return {pair[0].number(-90, 90), pair[1].number(-180, 180)};
}

Segment read_segment(const yaml::Node& node, ScenarioNames& names) {
  node.allow_keys(
      {"id", "length", "speed", "gradient", "direction", "station", "halts", "coordinates", "order"});
  Segment segment{.name = names.segments.add(node.at("id")),
                  .length = read_length(node.at("length")),
                  .source = node.source()};
  if (const auto speed = node.find("speed")) segment.speed = read_speed(*speed);
  if (const auto gradient = node.find("gradient")) segment.gradient = read_gradient(*gradient);
  if (const auto direction = node.find("direction")) segment.direction = read_direction(*direction);
  if (const auto station = node.find("station"); station && !station->text().empty()) {
    segment.station = read_name(*station);
  }
  for (const auto& [name, at] : node.map("halts")) {
    const Halt& halt = segment.halts.emplace_back(Halt{std::string(read_name(name)), at.number()});
    if (halt.at < 0 || halt.at > segment.length) {
      at.refuse(fmt::format("halt {} lies at {} m, outside segment {}; give a distance from 0 to {}",
                            halt.name, halt.at, segment.name, segment.length));
    }
  }
  for (const yaml::Node& place : node.list("coordinates"))
    segment.coordinates.push_back(read_coordinate(place));
  return segment;
}

Box read_box(const yaml::Node& node, ScenarioNames& names, Metres usual_clearance) {
  node.allow_keys({"id", "kind", "a", "b", "across", "flank", "clearance"});
  Box box{.name = names.boxes.add(node.at("id")),
          .kind = node.at("kind").word<BoxKind>(),
          .a = names.segments.all(node.list("a")),
          .b = names.segments.all(node.list("b")),
          .source = node.source()};
  for (const auto& [segment, at] : node.map("across"))
    box.across.push_back({names.segments[segment], at.number()});
  if (box.shape() == Shape::fork) box.clearance = usual_clearance;
  if (const auto clearance = node.find("clearance")) {
    if (box.shape() != Shape::fork) clearance->refuse(R"(only a point has "clearance"; remove it)");
    box.clearance = clearance->number(0, kLongestLength);
  }
  return box;
}

BoxId read_point(const yaml::Node& name, const ScenarioNames& names, const Network& network) {
  const BoxId id = names.boxes[name];
  if (network[id].shape() != Shape::fork) {
    name.refuse(fmt::format("{} is a {}; name a point here", network[id].name, name_of(network[id].kind)));
  }
  return id;
}

Way read_branch(const yaml::Node& name, const Box& point, const ScenarioNames& names,
                const Network& network) {
  const SegmentId segment = names.segments[name];
  const std::vector<SegmentId>& branches = point.branches();
  if (!contains(branches, segment)) {
    name.refuse(fmt::format("{} is not a branch of point {}; name {} or {}", network[segment].name,
                            point.name, network[branches[0]].name, network[branches[1]].name));
  }
  return Way(branches[0] == segment ? 0 : 1);
}

std::vector<Flank> read_flanks(const yaml::Node& node, BoxId id, const ScenarioNames& names,
                               const Network& network) {
  std::vector<Flank> flanks;
  for (const auto& [branch, others] : node.map("flank")) {
    if (network[id].shape() != Shape::fork) branch.refuse(R"(only a point has "flank"; remove it)");
    const Way way = read_branch(branch, network[id], names, network);
    for (const auto& [name, lies] : others.entries()) {
      const BoxId other = read_point(name, names, network);
      if (other == id) name.refuse("a point cannot protect its own flank; name another point");
      flanks.push_back({way, other, read_branch(lies, network[other], names, network)});
    }
  }
  return flanks;
}

bool leads_to(const Network& network, SegmentId from, SegmentId to) {
  return contains(network[network[from].b_box].b, to) || contains(network[network[from].a_box].a, to);
}

Signal read_signal(const yaml::Node& node, NameIndex<SignalId>& signals, const ScenarioNames& names,
                   const Network& network) {
  node.allow_keys({"id", "from", "to"});
  Signal signal{signals.add(node.at("id")), names.segments[node.at("from")], names.segments[node.at("to")],
                node.source()};
  if (!leads_to(network, signal.from, signal.to)) {
    node.refuse(
        fmt::format("signal {} stands between {} and {}, but no box leads from one to the other; name two "
                    "neighbouring segments",
                    signal.name, network[signal.from].name, network[signal.to].name));
  }
  return signal;
}

// For "points" and "flank", which say how each point must lie.
std::vector<PointEntry> read_lies(const yaml::Node& route, std::string_view key, const ScenarioNames& names,
                                  const Network& network) {
  std::vector<PointEntry> entries;
  for (const auto& [name, branch] : route.map(key)) {
    const BoxId point = read_point(name, names, network);
    entries.push_back(
        {point, network[point].branches()[read_branch(branch, network[point], names, network)]});
  }
  return entries;
}

}  // namespace

Network read_network(const yaml::Node& root, ScenarioNames& names, Metres usual_clearance) {
  Network network;
  for (const yaml::Node& node : root.list("segments")) network.segments.add(read_segment(node, names));
  if (network.segments.empty()) {
    root.refuse(R"(there is no track; list it under "segments", or name a file that has it with "line")");
  }
  const std::vector<yaml::Node> boxes = root.list("boxes");
  for (const yaml::Node& node : boxes) network.boxes.add(read_box(node, names, usual_clearance));
  connect(network);
  for (const BoxId id : network.boxes.ids())
    network.boxes[id].flanks = read_flanks(boxes[index(id)], id, names, network);
  return network;
}

std::optional<Interlocking> read_interlocking(const yaml::Node& root, const ScenarioNames& names,
                                              const Network& network) {
  if (!root.find("signals") && !root.find("routes")) return std::nullopt;
  Interlocking interlocking;
  NameIndex<SignalId> signals("signal", "signals");
  NameIndex<RouteId> routes("route", "routes");
  std::set<std::pair<SegmentId, SegmentId>> guarded;
  for (const yaml::Node& node : root.list("signals")) {
    const Signal& signal = interlocking.signals.emplace_back(read_signal(node, signals, names, network));
    if (!guarded.emplace(signal.from, signal.to).second) {
      node.refuse(fmt::format("signal {} stands where another already does, from {} to {}; remove one",
                              signal.name, network[signal.from].name, network[signal.to].name));
    }
  }
  for (const yaml::Node& node : root.list("routes")) {
    node.allow_keys({"id", "signal", "points", "clear", "release", "red", "flank"});
    SignalRoute route{.name = routes.add(node.at("id")),
                      .signal = signals[node.at("signal")],
                      .points = read_lies(node, "points", names, network),
                      .clear = names.segments.all(node.list("clear")),
                      .red = signals.all(node.list("red")),
                      .flank = read_lies(node, "flank", names, network),
                      .source = node.source()};
    for (const auto& [point, segment] : node.map("release")) {
      route.release.push_back({read_point(point, names, network), names.segments[segment]});
    }
    interlocking.routes.add(std::move(route));
  }
  return interlocking;
}

}  // namespace railmesh
