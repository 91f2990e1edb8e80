// Writes a scenario, one line for each thing, leaving out what has its default.

#include <fmt/format.h>

#include "formats/scenario_file.hpp"
#include "formats/scenario_parts.hpp"

namespace railmesh {
namespace {

using yaml::scalar;

// {key: value, ...}. The values are YAML already.
class FlowMap {
 public:
  template <typename Value>
  FlowMap& add(std::string_view key, const Value& value) {
    text_ += fmt::format("{}{}: {}", text_.empty() ? "" : ", ", key, value);
    return *this;
  }
  FlowMap& add_unless(double usual, std::string_view key, double value) {
    return value == usual ? *this : add(key, value);
  }
  FlowMap& add_any(std::string_view key, const std::string& collection) {
    return collection == "[]" || collection == "{}" ? *this : add(key, collection);
  }
  [[nodiscard]] std::string text() const { return "{" + text_ + "}"; }

 private:
  std::string text_;
};

template <typename Range, typename Write>
std::string flow_list(const Range& items, Write write) {
  std::string text;
  for (const auto& item : items) text += (text.empty() ? "" : ", ") + write(item);
  return "[" + text + "]";
}

template <typename Range, typename Things>
std::string name_list(const Range& ids, const Things& things) {
  return flow_list(ids, [&](auto id) { return scalar(things[id].name); });
}

// The shortest number in the file's unit that converts back to exactly `value`.
std::string converted(double value, double (*to_file)(double), double (*from_file)(double),
                      std::string_view si_unit) {
  for (const int digits : {12, 15, 16, 17}) {
    const double rounded = parse_number(fmt::format("{:.{}g}", to_file(value), digits)).value_or(0);
    if (from_file(rounded) == value) return fmt::format("{}", rounded);
  }
  return fmt::format("{}{}", value, si_unit);
}

std::string speed_text(Speed speed) {
  return converted(speed, to_kmh, from_kmh, kSpeedUnit);
}

std::string segment_line(const Segment& segment, const Scenario& scenario) {
  FlowMap map;
  map.add("id", scalar(segment.name)).add("length", segment.length).add("speed", speed_text(segment.speed));
  if (segment.gradient != 0)
    map.add("gradient", converted(segment.gradient, to_per_mille, from_per_mille, kGradientUnit));
  if (segment.direction != Direction::both) map.add("direction", name_of(segment.direction));
  if (!segment.station.empty()) map.add("station", scalar(segment.station));
  FlowMap halts;
  for (const Halt& halt : segment.halts) halts.add(scalar(halt.name), halt.at);
  const auto place = [](const Coordinate& at) { return fmt::format("[{}, {}]", at.latitude, at.longitude); };
  return map.add_any("halts", halts.text())
      .add_any("order", name_list(segment.order, scenario))
      .add_any("coordinates", flow_list(segment.coordinates, place))
      .text();
}

std::string flank_text(const Box& point, const Network& network) {
  std::vector<Way> ways;
  for (const Flank& flank : point.flanks) {
    if (!contains(ways, flank.way)) ways.push_back(flank.way);
  }
  FlowMap map;
  for (const Way way : ways) {
    FlowMap others;
    for (const Flank& flank : point.flanks) {
      const Box& other = network[flank.point];
      if (flank.way == way)
        others.add(scalar(other.name), scalar(network[other.branches()[flank.lies]].name));
    }
    map.add(scalar(network[point.branches()[way]].name), others.text());
  }
  return map.text();
}

std::string box_line(const Box& box, const Scenario& scenario) {
  const auto side = [&](const std::vector<SegmentId>& ids) {
    return ids.size() == 1 ? scalar(scenario[ids[0]].name) : name_list(ids, scenario);
  };
  FlowMap across;
  for (const Across& road : box.across) across.add(scalar(scenario[road.segment].name), road.at);
  return FlowMap()
      .add("id", scalar(box.name))
      .add("kind", name_of(box.kind))
      .add_any("a", side(box.a))
      .add_any("b", side(box.b))
      .add_any("across", across.text())
      .add_unless(0, "clearance", box.clearance)
      .add_any("flank", flank_text(box, scenario.network))
      .text();
}

std::string traction_text(const Traction& traction) {
  const auto row = [](const Traction::Effort& at) {
    return fmt::format("[{}, {}]", speed_text(at.speed), at.newtons);
  };
  return FlowMap()
      .add("mass_kg", traction.mass)
      .add("rotating_factor", traction.rotating_factor)
      .add("resistance", fmt::format("[{}]", fmt::join(traction.resistance, ", ")))
      .add("effort", flow_list(traction.effort, row))
      .text();
}

std::string type_line(const TrainType& type, const Scenario& /*unused*/) {
  FlowMap map;
  map.add("id", scalar(type.name)).add("length", type.length).add("max_speed", speed_text(type.max_speed));
  map.add("acceleration", type.acceleration).add("service_brake", type.service_brake);
  map.add("emergency_brake", type.emergency_brake).add("brake_delay", type.brake_delay);
  if (type.traction) map.add("traction", traction_text(*type.traction));
  return map.text();
}

std::string stop_text(const Stop& stop, const Settings& settings) {
  if (stop.dwell == settings.dwell && stop.depart == 0) return scalar(stop.name);
  FlowMap map;
  map.add("at", scalar(stop.name)).add_unless(settings.dwell, "dwell", stop.dwell);
  map.add_unless(0, "depart", stop.depart);
  return map.text();
}

std::string target_name(const auto& target, const Scenario& scenario) {
  return std::visit([&](auto id) { return scalar(scenario[id].name); }, target);
}

std::string train_line(const Train& train, const Scenario& scenario) {
  FlowMap map;
  map.add("id", scalar(train.name)).add("type", scalar(scenario.train_types[train.type].name));
  map.add("start", target_name(train.start, scenario));
  map.add_unless(0, "depart", train.depart);
  map.add("stops",
          flow_list(train.stops, [&](const Stop& stop) { return stop_text(stop, scenario.settings); }));
  if (train.repeat) map.add("repeat", true);
  return map.text();
}

std::string fault_line(const Fault& fault, const Scenario& scenario) {
  FlowMap map;
  map.add("at", fault.at).add("kind", name_of(fault.kind)).add("target", target_name(fault.target, scenario));
  if (fault.lasts) map.add("for", *fault.lasts);
  if (fault.after_effects) map.add("after_effects", *fault.after_effects);
  return map.text();
}

std::string command_line(const ScriptedInstruction& command, const Scenario& scenario) {
  const Instruction& instruction = command.instruction;
  FlowMap map;
  map.add("at", command.at)
      .add("do", name_of(instruction.verb))
      .add("target", target_name(instruction.target, scenario));
  if (instruction.verb == Verb::limit && instruction.speed) map.add("speed", speed_text(*instruction.speed));
  if (instruction.verb == Verb::direction) map.add("direction", name_of(instruction.direction));
  if (instruction.by != "scenario") map.add("by", scalar(instruction.by));
  if (command.insist) map.add("insist", true);
  return map.text();
}

std::string signal_line(const Signal& signal, const Scenario& scenario) {
  return FlowMap()
      .add("id", scalar(signal.name))
      .add("from", scalar(scenario[signal.from].name))
      .add("to", scalar(scenario[signal.to].name))
      .text();
}

std::string route_line(const SignalRoute& route, const Scenario& scenario) {
  const auto& signals = scenario.interlocking->signals;
  const auto by_point = [&](const std::vector<PointEntry>& entries) {
    FlowMap map;
    for (const PointEntry& entry : entries)
      map.add(scalar(scenario[entry.point].name), scalar(scenario[entry.segment].name));
    return map.text();
  };
  return FlowMap()
      .add("id", scalar(route.name))
      .add("signal", scalar(signals[route.signal].name))
      .add_any("points", by_point(route.points))
      .add_any("clear", name_list(route.clear, scenario))
      .add_any("release", by_point(route.release))
      .add_any("red", name_list(route.red, signals))
      .add_any("flank", by_point(route.flank))
      .text();
}

std::string heading_text(const Scenario& scenario) {
  std::string text = fmt::format("railmesh: {}\nname: {}\n", kScenarioFormat, scalar(scenario.name));
  if (!scenario.credit.empty()) text += fmt::format("credit: {}\n", scalar(scenario.credit));
  if (scenario.until) text += fmt::format("until: {}\n", *scenario.until);
  if (scenario.seed) text += fmt::format("seed: {}\n", *scenario.seed);
  if (scenario.must_finish) text += "must_finish: true\n";

  const Settings usual;
  FlowMap settings;
  settings.add_unless(usual.overlap, "overlap", scenario.settings.overlap)
      .add_unless(usual.dwell, "dwell", scenario.settings.dwell)
      .add_unless(usual.point_throw, "point_throw", scenario.settings.point_throw)
      .add_unless(usual.operator_delay, "operator_delay", scenario.settings.operator_delay)
      .add_unless(usual.confirmation, "confirmation", scenario.settings.confirmation);
  if (settings.text() != "{}") text += fmt::format("settings: {}\n", settings.text());

  const RadioQuality fair;
  FlowMap radio;
  radio.add_unless(fair.latency, "latency", scenario.radio.latency)
      .add_unless(fair.jitter, "jitter", scenario.radio.jitter)
      .add_unless(fair.loss, "loss", scenario.radio.loss)
      .add_unless(fair.duplicate, "duplicate", scenario.radio.duplicate);
  if (radio.text() != "{}") text += fmt::format("radio: {}\n", radio.text());
  return text;
}

}  // namespace

std::string scenario_text(const Scenario& scenario) {
  std::string text = heading_text(scenario);
  const auto section = [&](std::string_view key, const auto& things, auto line_of) {
    if (!things.empty()) text += fmt::format("{}:\n", key);
    for (const auto& thing : things) text += fmt::format("  - {}\n", line_of(thing, scenario));
  };
  section("segments", scenario.network.segments, segment_line);
  section("boxes", scenario.network.boxes, box_line);
  if (scenario.interlocking) {
    if (scenario.interlocking->signals.empty()) text += "signals: []\n";
    section("signals", scenario.interlocking->signals, signal_line);
    section("routes", scenario.interlocking->routes, route_line);
  }
  section("train_types", scenario.train_types, type_line);
  section("trains", scenario.trains, train_line);
  section("faults", scenario.faults, fault_line);
  section("commands", scenario.commands, command_line);
  return text;
}

}  // namespace railmesh
