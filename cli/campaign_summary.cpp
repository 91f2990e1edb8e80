#include "cli/campaign_summary.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formats/scenario_file.hpp"
#include "simulator/memory/memory_controllers.hpp"
#include "web/report/recorder.hpp"

namespace railmesh::cli {
namespace {

constexpr std::size_t kFailuresShown = 10;

std::optional<Seconds> mean_delay(const campaign::KindTally& tally) {
  if (tally.timed == 0) return std::nullopt;
  return std::round(tally.delay / static_cast<double>(tally.timed) * 10) / 10 + 0.0;
}

std::string delay_text(const campaign::KindTally& tally) {
  return mean_delay(tally) ? fmt::format("{:.0f} s", *mean_delay(tally)) : "not measured";
}

std::vector<std::string_view> situations_where(const campaign::Summary& summary, bool reached) {
  std::vector<std::string_view> found;
  for (std::size_t i = 0; i < campaign::kSituations; ++i) {
    if ((summary.situations[i] > 0) == reached) found.push_back(names(campaign::Situation{})[i]);
  }
  return found;
}

}  // namespace

Json campaign_json(const campaign::Summary& summary) {
  Json result{{"verdict", name_of(summary.verdict())},
              {"runs", summary.runs},
              {"missing", summary.missing},
              {"unsafe", summary.unsafe},
              {"stuck", summary.stuck},
              {"simulated_s", std::round(summary.simulated)},
              {"faults", Json::object()},
              {"delay_s", Json::object()},
              {"situations", Json::object()},
              {"never_reached", situations_where(summary, false)},
              {"failures", Json::array()}};
  for (const FaultKind kind : summary.kinds) {
    const campaign::KindTally& tally = summary.faults[index(kind)];
    result["faults"][std::string(name_of(kind))] = tally.tried;
    if (mean_delay(tally)) result["delay_s"][std::string(name_of(kind))] = *mean_delay(tally);
  }
  for (std::size_t i = 0; i < campaign::kSituations; ++i)
    result["situations"][std::string(names(campaign::Situation{})[i])] = summary.situations[i];
  for (const auto& [trial, file] : summary.failures) {
    result["failures"].push_back({{"seed", trial.seed},
                                  {"scenario", file.string()},
                                  {"verdict", name_of(trial.verdict)},
                                  {"rule", trial.rule},
                                  {"text", trial.text}});
  }
  return result;
}

std::string campaign_junit(const campaign::Summary& summary, const Scenario& line) {
  const auto quoted = [](const std::string& text) { return '"' + web::escape(printable(text)) + '"'; };
  const std::string name = quoted(line.name);
  std::string cases = fmt::format(
      "    <testcase classname={} name=\"runs that ended ok\"><system-out>{}</system-out></testcase>\n", name,
      summary.runs - summary.failures.size());
  for (const auto& [trial, file] : summary.failures) {
    cases += fmt::format(
        "    <testcase classname={} name=\"seed {}\"><failure type={} message={}>railmesh sim "
        "{}</failure></testcase>\n",
        name, trial.seed, quoted(trial.rule), quoted(trial.text), web::escape(printable(file.string())));
  }
  const int errors = summary.missing > 0 ? 1 : 0;
  if (errors > 0) {
    cases += fmt::format(
        "    <testcase classname={} name=\"every run is done\"><error message=\"{} are "
        "missing\"/></testcase>\n",
        name, summary.missing);
  }
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name={} tests=\"{}\" "
      "failures=\"{}\" errors=\"{}\">\n{}  </testsuite>\n</testsuites>\n",
      name, 1 + summary.failures.size() + errors, summary.failures.size(), errors, cases);
}

std::string campaign_html(const campaign::Summary& summary, const Scenario& line) {
  web::TextTable faults{"Faults", {"Kind", "Tried", "Delay from one"}};
  for (const FaultKind kind : summary.kinds) {
    faults.rows.push_back({std::string(name_of(kind)), std::to_string(summary.faults[index(kind)].tried),
                           delay_text(summary.faults[index(kind)])});
  }
  web::TextTable situations{"Rare situations", {"Situation", "Runs that reached it"}};
  for (std::size_t i = 0; i < campaign::kSituations; ++i) {
    situations.rows.push_back({std::string(names(campaign::Situation{})[i]),
                               summary.situations[i] > 0 ? std::to_string(summary.situations[i]) : "never"});
  }
  web::Summary page{.command = "campaign",
                    .verdict = summary.verdict(),
                    .facts = {{"Runs", std::to_string(summary.runs)},
                              {"Unsafe", std::to_string(summary.unsafe)},
                              {"Stuck", std::to_string(summary.stuck)},
                              {"Simulated", fmt::format("{:.0f} h", summary.simulated / 3600)}},
                    .tables = {faults, situations}};
  if (summary.failures.empty()) return web::findings_report(line, page);

  web::TextTable failures{"Failures; the first is replayed above",
                          {"Seed", "Rule", "What happened", "Scenario"}};
  for (const auto& [trial, file] : summary.failures)
    failures.rows.push_back({std::to_string(trial.seed), trial.rule, trial.text, file.filename().string()});
  page.tables.insert(page.tables.begin(), std::move(failures));
  const Scenario shrunk = read_scenario(summary.failures.front().scenario);
  web::Recorder recorder(shrunk);
  return recorder.report(
      page, simulator::simulate(shrunk, make_plan(shrunk), summary.failures.front().trial.seed, {&recorder})
                .simulated);
}

void print_campaign(const campaign::Summary& summary, const Scenario& line) {
  fmt::print("{}: {}\n", printable(line.name), painted(summary.verdict()));
  fmt::print("  {} runs over {:.0f} simulated hours: {} unsafe, {} stuck\n", summary.runs,
             summary.simulated / 3600, summary.unsafe, summary.stuck);
  if (summary.missing > 0)
    fmt::print("  {} runs are missing; with the same --out, the campaign goes on\n", summary.missing);
  fmt::print("\n  {:<22}{:>9}{:>16}\n", "Fault", "Tried", "Delay from one");
  for (const FaultKind kind : summary.kinds) {
    fmt::print("  {:<22}{:>9}{:>16}\n", name_of(kind), summary.faults[index(kind)].tried,
               delay_text(summary.faults[index(kind)]));
  }
  for (const bool reached : {true, false}) {
    const std::vector<std::string_view> situations = situations_where(summary, reached);
    if (!situations.empty())
      fmt::print("\n  {}: {}\n", reached ? "Reached" : "Never reached", fmt::join(situations, ", "));
  }
  for (const auto& [trial, file] : summary.failures | std::views::take(kFailuresShown)) {
    fmt::print("\nSeed {}, {}: {}\n  railmesh sim {}\n", trial.seed, painted(trial.rule, Colour::red),
               printable(trial.text), printable(file.string()));
  }
  if (summary.failures.size() > kFailuresShown)
    fmt::print("\nand {} more; --json lists them all\n", summary.failures.size() - kFailuresShown);
}

}  // namespace railmesh::cli
