#include "simulator/trace.hpp"

#include <cmath>
#include <cstring>
#include <nlohmann/json.hpp>

namespace railmesh::simulator {
namespace {

using TraceLine = nlohmann::ordered_json;

double to_thousandths(double value) {
  return std::round(value * 1000) / 1000 + 0.0;  // adding zero turns -0 into 0
}

struct TraceFields {
  void operator()(const TrainMoved& moved) const {
    begin("position", "train", scenario[moved.train].name);
    TraceLine& segments = line["segments"] = TraceLine::array();
    for (const SegmentId segment : moved.segments) segments.push_back(scenario[segment].name);
    line["head"] = to_thousandths(moved.head);
    line["heading"] = name_of(moved.heading);
    line["speed"] = to_thousandths(to_kmh(moved.speed));
  }
  void operator()(const PointMoved& point) const {
    begin("point", "box", scenario[point.box].name);
    line["set"] =
        point.lies ? TraceLine(scenario[scenario[point.box].branches()[*point.lies]].name) : TraceLine();
  }
  void operator()(const RoadChanged& road) const {
    begin("crossing", "box", scenario[road.box].name);
    line["state"] = name_of(road.state);
  }
  void operator()(const DirectionChanged& changed) const {
    begin("direction", "segment", scenario[changed.segment].name);
    line["direction"] = name_of(changed.direction);
  }
  void operator()(const Called& call) const {
    begin(call.departs ? "depart" : "arrive", "train", scenario[call.train].name);
    line["at"] = scenario[call.train].stops[call.stop].name;
  }
  void operator()(const FaultChanged& fault) const {
    begin("fault", "kind", name_of(fault.kind));
    line["target"] = scenario.name_of(fault.target);
    line["active"] = fault.active;
  }
  void operator()(const Commanded& command) const {
    if (command.effect != Effect::in_force) return;
    begin("command", "do", name_of(command.verb));
    line["target"] = scenario.name_of_target(command.target);
  }
  void operator()(const OrderPlanned& /*nothing has happened*/) const {}
  void operator()(const Violation& violation) const { finding("violation", violation.finding); }
  void operator()(const AlarmRaised& alarm) const { finding("alarm", alarm.finding); }

  void finding(std::string_view event, const Finding& found) const {
    begin(event, "rule", found.rule);
    line["text"] = found.text;
  }
  void begin(std::string_view event, const char* key, std::string_view value) const {
    line["event"] = event;
    line[key] = value;
  }

  const Scenario& scenario;
  TraceLine& line;
};

}  // namespace

std::string trace_line(const Scenario& scenario, Seconds time, const Event& event) {
  TraceLine line{{"t", to_thousandths(time)}};
  std::visit(TraceFields{scenario, line}, event);
  if (!line.contains("event")) return "";
  return line.dump(-1, ' ', false, TraceLine::error_handler_t::replace);
}

TraceWriter::TraceWriter(const Scenario& scenario, const std::filesystem::path& file)
    : scenario_(scenario), file_(file), out_(file) {
  check();
}

void TraceWriter::on_event(Seconds time, const Event& event) {
  if (const std::string line = trace_line(scenario_, time, event); !line.empty()) out_ << line << '\n';
}

void TraceWriter::close() {
  out_.close();
  check();
}

void TraceWriter::check() const {
  if (!out_)
    throw InputError({file_.string()}, std::string("cannot write the trace: ") + std::strerror(errno));
}

}  // namespace railmesh::simulator
