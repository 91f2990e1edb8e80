#include "cli/ctl_report.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include "cli/output.hpp"

namespace railmesh::cli {
namespace {

// One node's status, for programs and for people.
struct NodeReport {
  Json json;
  std::string headline;
  std::vector<std::string> details;
};

template <typename Id>
Json name_or_null(const Scenario& scenario, std::optional<Id> id) {
  return id ? Json(scenario[*id].name) : Json();
}

void report_tracks(const Scenario& scenario, const BoxStatus& status, NodeReport& report) {
  const Box& box = scenario[status.box];
  Json& tracks = report.json["tracks"] = Json::array();
  for (Track track{}; track < box.tracks(); ++track) {
    const Segment& segment = scenario[box.segment_of(track)];
    const TrackRule& rule = status.rules[track];
    const bool changing = status.action && status.action->track == track;
    tracks.push_back({{"segment", segment.name},
                      {"direction", name_of(rule.direction)},
                      {"changing_to", changing ? Json(name_of(status.action->direction)) : Json()},
                      {"blocked", rule.blocked},
                      {"forgotten", rule.forgotten},
                      {"limit", rule.limit ? Json(to_kmh(*rule.limit)) : Json()}});
    const auto say = [&](const std::string& what) { report.details.push_back(segment.name + " " + what); };
    if (rule.blocked) say(rule.forgotten ? "is blocked, since no box remembers its rules" : "is blocked");
    if (rule.limit) say(fmt::format("is limited to {:g} km/h", to_kmh(*rule.limit)));
    if (status.commissioned && rule.direction != segment.direction)
      say(fmt::format("has direction {}", name_of(rule.direction)));
    if (changing) say("has an undecided change of direction; `railmesh ctl settle` ends it");
  }
}

void report_records(const Scenario& scenario, const BoxStatus& status, NodeReport& report) {
  Json& trains = report.json["trains"] = Json::array();
  for (const Record& record : status.records) {
    if (record.idle()) continue;
    const std::string& train = scenario[record.train].name;
    const std::string holds = describe(scenario, status.box, record.held);
    const std::string wants = describe(scenario, status.box, record.wants.claims);
    trains.push_back({{"train", train}, {"holds", holds}, {"wants", wants}, {"disputed", record.disputed()}});
    report.details.push_back(fmt::format("{} holds {}{}{}", train, holds,
                                         holds == wants ? "" : "; wants " + wants,
                                         record.disputed() ? "; the sensor disputes its release" : ""));
  }
}

void report_on(const Scenario& scenario, const BoxStatus& status, NodeReport& report) {
  const Box& box = scenario[status.box];
  report.json["kind"] = report.headline = name_of(box.kind);
  if (box.mechanism() == Mechanism::point) {
    const std::optional<Way> way = status.reading ? status.reading->point : std::nullopt;
    const auto set = way && *way < box.ways() ? std::optional(box.branches()[*way]) : std::nullopt;
    report.json["set"] = name_or_null(scenario, set);
    report.headline += set ? ", set to " + scenario[*set].name : ", not detected";
  }
  if (box.mechanism() == Mechanism::barriers) {
    const std::string_view road = status.reading ? name_of(status.reading->road) : "unknown";
    report.json.update({{"road", road}, {"mode", name_of(status.mode)}});
    report.headline += fmt::format(", road {}, mode {}", road, name_of(status.mode));
  }
  report_tracks(scenario, status, report);
  report_records(scenario, status, report);
}

void report_on(const Scenario& scenario, const TrainStatus& status, NodeReport& report) {
  const std::string waits = describe(scenario, status.wait);
  report.json["kind"] = report.headline = "train";
  report.json["wait"] = {{"reason", name_of(status.wait.reason)},
                         {"box", name_or_null(scenario, status.wait.box)},
                         {"segment", name_or_null(scenario, status.wait.segment)},
                         {"obstacle", name_of(status.wait.obstacle)},
                         {"train", name_or_null(scenario, status.wait.train)},
                         {"text", waits}};
  report.json["boxes"] = Json::array();
  if (!status.commissioned) return;
  report.json.update({{"segment", scenario[status.segment].name},
                      {"head", status.head},
                      {"uncertainty", status.uncertainty},
                      {"heading", name_of(status.heading)},
                      {"speed", to_kmh(status.speed)},
                      {"permitted", to_kmh(status.permitted)},
                      {"to_go", status.to_go},
                      {"calls", status.calls},
                      {"held", status.held},
                      {"retired", status.retired},
                      {"finished", status.finished}});
  report.headline += fmt::format(" on {} at {:.0f} m, heading {}, {:.0f} km/h; {}",
                                 scenario[status.segment].name, status.head, name_of(status.heading),
                                 to_kmh(status.speed), status.retired ? "is withdrawn" : waits);
  for (const Link& link : status.links) {
    report.json["boxes"].push_back({{"box", scenario[link.box].name},
                                    {"holds", describe(scenario, link.box, link.held)},
                                    {"wants", describe(scenario, link.box, link.wants.claims)}});
  }
}

NodeReport report_node(const Scenario& scenario, NodeId node,
                       const runtime::Answer<wire::NodeStatus>& answer) {
  NodeReport report{Json{{"id", scenario.name_of(node)}, {"answered", answer.value.has_value()}}};
  if (!answer.value) {
    report.json["trouble"] = answer.why;
    report.headline = "does not answer: " + answer.why;
    return report;
  }
  const wire::NodeStatus& told = *answer.value;
  report.json.update({{"trouble", told.trouble}, {"release", told.release}, {"track", told.track}});
  std::visit(
      [&](const auto& status) {
        report.json["commissioned"] = status.commissioned;
        report_on(scenario, status, report);
      },
      told.status);

  std::vector<Finding> alarms;
  for (const Alarm alarm : listed(wire::alarms_of(told.status))) {
    alarms.push_back(alarm_finding(scenario, node, alarm));
    report.details.push_back(fmt::format("ALARM {}: {}", alarms.back().rule, alarms.back().text));
  }
  report.json["alarms"] = to_json(alarms);
  if (!told.trouble.empty()) report.details.push_back("trouble: " + told.trouble);
  return report;
}

// "T3 -> T2 -> T1" for each train that waits for another, followed to the train that all depends on.
std::vector<std::vector<std::string>> chains_of_waiting(const Scenario& scenario,
                                                        const std::map<TrainId, TrainId>& waits_for) {
  std::vector<std::vector<std::string>> chains;
  for (const auto& [first, second] : waits_for) {
    std::vector<std::string>& chain = chains.emplace_back(1, scenario[first].name);
    for (auto wait = waits_for.find(first); wait != waits_for.end(); wait = waits_for.find(wait->second)) {
      const bool ring = contains(chain, scenario[wait->second].name);
      chain.push_back(scenario[wait->second].name);
      if (ring) break;
    }
  }
  return chains;
}

void print_reports(std::span<const NodeReport> reports, std::span<const std::vector<std::string>> chains) {
  const auto id_of = [](const NodeReport& report) { return printable(report.json["id"].get<std::string>()); };
  std::size_t width = 0;
  for (const NodeReport& report : reports) width = std::max(width, id_of(report).size());
  for (const NodeReport& report : reports) {
    fmt::print("{:{}}  {}\n", id_of(report), width, printable(report.headline));
    for (const std::string& detail : report.details)
      fmt::print("{:{}}    {}\n", "", width, printable(detail));
  }
  if (!chains.empty()) fmt::print("\nWho waits for whom:\n");
  for (const auto& chain : chains) {
    const bool ring = std::ranges::count(chain, chain.back()) > 1;
    fmt::print("  {}{}\n", printable(fmt::format("{}", fmt::join(chain, " -> "))), ring ? "  (a ring)" : "");
  }
}

}  // namespace

bool print_status(const Scenario& scenario, const dispatch::RemoteLine& line, std::span<const NodeId> nodes,
                  bool json) {
  const auto answers = line.survey(nodes);
  std::vector<NodeReport> reports;
  std::map<TrainId, TrainId> waits_for;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    reports.push_back(report_node(scenario, nodes[i], answers[i]));
    const auto* train = answers[i].value ? std::get_if<TrainStatus>(&answers[i].value->status) : nullptr;
    if (train != nullptr && train->wait.train) waits_for[train->train] = *train->wait.train;
  }
  const auto chains = chains_of_waiting(scenario, waits_for);
  if (json) {
    Json all = Json::array();
    for (const NodeReport& report : reports) all.push_back(report.json);
    print_json({{"nodes", all}, {"waits", chains}});
  } else {
    print_reports(reports, chains);
  }
  return std::ranges::all_of(answers, [](const auto& answer) { return answer.value.has_value(); });
}

bool print_command_log(const Scenario& scenario, const dispatch::RemoteLine& line,
                       std::span<const NodeId> nodes, bool json) {
  const auto answers = line.logs(nodes);
  std::vector<std::pair<std::string, wire::LoggedCommand>> entries;
  Json silent = Json::array();
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const std::string& id = scenario.name_of(nodes[i]);
    for (const auto& entry : answers[i].value.value_or(dispatch::RemoteLine::Log{}))
      entries.emplace_back(id, entry);
    if (answers[i].value) continue;
    silent.push_back(id);
    fmt::print(stderr, "{} does not answer: {}\n", printable(id), printable(answers[i].why));
  }
  std::ranges::stable_sort(entries, {}, [](const auto& entry) { return entry.second.time; });

  Json commands = Json::array();
  for (const auto& [id, entry] : entries) {
    const auto when = static_cast<std::time_t>(std::clamp(entry.time, 0.0, 1e11));
    const std::string time = fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(when));
    const std::string text = fmt::format("{}  {}  {}: {}{}", time, id, entry.by, entry.command,
                                         entry.refusal.empty() ? "" : "; refused: " + entry.refusal);
    if (!json) fmt::print("{}\n", printable(text));
    commands.push_back({{"node", id},
                        {"number", entry.number},
                        {"time", time},
                        {"by", entry.by},
                        {"command", entry.command},
                        {"refusal", entry.refusal}});
  }
  if (json) print_json({{"commands", commands}, {"silent", silent}});
  return silent.empty();
}

bool print_result(const dispatch::Desk& desk, const dispatch::RemoteLine& line, Target target,
                  const dispatch::Result& result, bool json) {
  const Scenario& scenario = desk.scenario;
  const auto names_of = [&](std::span<const TrainId> trains) {
    std::vector<std::string> all;
    for (const TrainId train : trains) all.push_back(scenario[train].name);
    return all;
  };
  std::vector<std::string> notes;
  if (!result.holders.empty()) notes = describe_holders(desk, std::get<SegmentId>(target), result.holders);
  Json restate = Json::array();
  for (const dispatch::Forgotten& forgotten : result.to_restate) {
    restate.push_back(scenario.name_of_target(forgotten.target));
    notes.push_back(forgotten.text);
  }
  const std::vector<std::string> unheard =
      result.notice ? names_of(result.notice->unheard) : std::vector<std::string>{};
  const std::string refusal =
      unheard.empty()
          ? result.refusal
          : fmt::format("the limit has not reached {}; the boxes have it, and repeat it until it does",
                        fmt::join(unheard, ", "));

  Json silent = Json::array();
  for (const auto& [node, why] : line.silences()) {
    silent.push_back(scenario.name_of(node));
    fmt::print(stderr, "{}: {}\n", printable(scenario.name_of(node)), printable(why));
  }
  if (json) {
    Json all{{"done", result.done()}, {"refusal", refusal}, {"silent", silent}};
    if (!result.holders.empty()) all["holders"] = names_of(result.holders);
    if (!unheard.empty()) all["unheard"] = unheard;
    if (!restate.empty()) all["restate"] = restate;
    if (!notes.empty()) all["notes"] = notes;
    print_json(all);
    return result.done();
  }
  fmt::print("{}\n", result.done() ? "Done." : "Not done: " + printable(refusal));
  for (const std::string& note : notes) fmt::print("{}.\n", printable(note));
  return result.done();
}

}  // namespace railmesh::cli
