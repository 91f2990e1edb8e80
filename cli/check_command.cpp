#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/load_scenario.hpp"
#include "cli/logic_commands.hpp"
#include "cli/output.hpp"
#include "cli/output_files.hpp"
#include "formats/files.hpp"
#include "formats/scenario_file.hpp"
#include "rules/check.hpp"
#include "web/report/report.hpp"

namespace railmesh::cli {
namespace {

constexpr std::size_t kAdviceShownPerRule = 3;

struct CheckOptions {
  std::string file;
  std::vector<std::string> rule_files;
  std::vector<std::string> tables;
  std::string report;
  Seconds time_limit = rules::RuleSet().time_limit;
  bool json = false;
  bool verbose = false;
  bool schema = false;
  bool built_in = false;
};

struct Inventory {
  std::size_t points = 0;
  std::size_t crossings = 0;
  std::size_t stations = 0;
  Metres track = 0;
};

Inventory inventory_of(const Network& network) {
  Inventory inventory;
  std::set<std::string_view> stations;
  for (const Segment& segment : network.segments) {
    inventory.track += segment.length;
    if (!segment.station.empty()) stations.insert(segment.station);
    for (const Halt& halt : segment.halts) stations.insert(halt.name);
  }
  inventory.stations = stations.size();
  inventory.points = std::ranges::count(network.boxes, Mechanism::point, &Box::mechanism);
  inventory.crossings = std::ranges::count(network.boxes, Mechanism::barriers, &Box::mechanism);
  return inventory;
}

// "NAME=FILE", or a file whose stem is the name.
rules::TableFile table_argument(const std::string& argument) {
  const std::size_t equals = argument.find('=');
  if (equals == std::string::npos || std::filesystem::exists(argument)) {
    return {std::filesystem::path(argument).stem(), argument};
  }
  return {argument.substr(0, equals), argument.substr(equals + 1)};
}

rules::RuleSet rules_asked_for(const CheckOptions& options) {
  rules::RuleSet set = rules::built_in_rules();
  set.time_limit = options.time_limit;
  for (const std::string& file : options.rule_files) rules::add_rule_file(set, file);
  for (const std::string& table : options.tables) set.tables.push_back(table_argument(table));
  return set;
}

Json check_json(const Scenario& scenario, const rules::CheckResult& result) {
  const Inventory inventory = inventory_of(scenario.network);
  Json vacuous = Json::array();
  Json outcomes = Json::array();
  for (const rules::RuleResult& one : result.rules) {
    if (one.outcome == rules::Outcome::vacuous) vacuous.push_back(one.rule.id);
    outcomes.push_back({{"rule", one.rule.id},
                        {"severity", name_of(one.rule.severity)},
                        {"outcome", name_of(one.outcome)},
                        {"objects", one.objects},
                        {"failures", one.failures}});
  }
  return {{"segments", scenario.network.segments.size()},
          {"points", inventory.points},
          {"crossings", inventory.crossings},
          {"stations", inventory.stations},
          {"trains", scenario.trains.size()},
          {"track_m", std::round(inventory.track * 1000) / 1000},
          {"deadlock_free", result.deadlock_free()},
          {"findings", to_json(result.findings(rules::Severity::error))},
          {"advice", to_json(result.findings(rules::Severity::advice))},
          {"vacuous", vacuous},
          {"rules", outcomes}};
}

std::vector<std::pair<std::string, std::size_t>> things_in(const Scenario& scenario) {
  const Inventory inventory = inventory_of(scenario.network);
  std::vector<std::pair<std::string, std::size_t>> things{{"segment", scenario.network.segments.size()},
                                                          {"point", inventory.points},
                                                          {"crossing", inventory.crossings},
                                                          {"station", inventory.stations},
                                                          {"train", scenario.trains.size()}};
  if (scenario.interlocking) {
    things.emplace_back("signal", scenario.interlocking->signals.size());
    things.emplace_back("route", scenario.interlocking->routes.size());
  }
  return things;
}

std::string track_length(const Scenario& scenario) {
  return fmt::format("{:.1f} km", inventory_of(scenario.network).track / 1000);
}

std::string_view verdict_word(Verdict verdict) {
  return verdict == Verdict::unsafe ? "failed" : name_of(verdict);
}

// Advice that is not followed has not failed anything.
std::string_view outcome_word(const rules::RuleResult& result) {
  const bool advises =
      result.rule.severity == rules::Severity::advice && result.outcome == rules::Outcome::failed;
  return advises ? "advised" : name_of(result.outcome);
}

std::string check_report(const Scenario& scenario, const rules::CheckResult& result) {
  web::Summary summary{"check",
                       result.verdict(),
                       std::string(verdict_word(result.verdict())),
                       {{"track", track_length(scenario)}}};
  for (const auto& [thing, count] : things_in(scenario))
    summary.facts.push_back({thing + "s", std::to_string(count)});
  web::TextTable& table =
      summary.tables.emplace_back(web::TextTable{"Rules", {"Rule", "Says", "Outcome", "Objects", "Failing"}});
  for (const bool failing : {true, false}) {
    for (const rules::RuleResult& one : result.rules) {
      if ((one.failures > 0) != failing) continue;
      table.rows.push_back({one.rule.id, one.rule.about, std::string(outcome_word(one)),
                            std::to_string(one.objects), std::to_string(one.failures)});
    }
  }
  return web::findings_report(scenario, summary, result.findings(rules::Severity::error),
                              result.findings(rules::Severity::advice));
}

void print_inventory(const Scenario& scenario) {
  fmt::print("{}: {} of track", printable(scenario.name.empty() ? scenario.source.file : scenario.name),
             track_length(scenario));
  for (const auto& [thing, count] : things_in(scenario)) {
    if (count > 0) fmt::print(", {} {}{}", count, thing, count == 1 ? "" : "s");
  }
  fmt::print("\n");
}

void print_advice(const rules::CheckResult& result, bool verbose) {
  if (!result.findings(rules::Severity::advice).empty()) fmt::print("\nAdvice:\n");
  for (const rules::RuleResult& one : result.rules) {
    if (one.rule.severity != rules::Severity::advice) continue;
    const bool all = verbose || one.failures <= kAdviceShownPerRule;
    print_findings(std::span(one.findings).first(all ? one.findings.size() : kAdviceShownPerRule));
    if (!all)
      fmt::print("  ... and {} more like it; --verbose lists them\n", one.failures - kAdviceShownPerRule);
  }
}

// A built-in rule for signals is vacuous on every line without them, which is no news. A user's is.
void print_outcomes(const rules::CheckResult& result, bool verbose) {
  fmt::print("\n");
  for (const rules::RuleResult& one : result.rules) {
    if (verbose || (one.outcome == rules::Outcome::vacuous && !one.rule.built_in)) {
      fmt::print("  {:8} {}: {}\n", outcome_word(one), printable(one.rule.id), one.tally());
    }
  }
}

void print_conclusion(const Scenario& scenario, const rules::CheckResult& result) {
  std::vector<std::string> parts;
  for (const std::string_view word : {"failed", "unknown", "passed", "advised", "vacuous"}) {
    const auto count = std::ranges::count(result.rules, word, outcome_word);
    if (count > 0) parts.push_back(fmt::format("{} {}", count, word));
  }
  const Verdict verdict = result.verdict();
  fmt::print("{}: of {} rules, {}.{}\n",
             painted(verdict_word(verdict), verdict == Verdict::ok ? Colour::green : Colour::red),
             result.rules.size(), fmt::join(parts, ", "),
             result.deadlock_free() && !scenario.trains.empty() ? " The trains cannot deadlock." : "");
}

void print_check(const Scenario& scenario, const rules::CheckResult& result, bool verbose) {
  print_inventory(scenario);
  print_advice(result, verbose);
  if (const std::vector<Finding> findings = result.findings(rules::Severity::error); !findings.empty()) {
    fmt::print("\nFindings:\n");
    print_findings(findings);
  }
  print_outcomes(result, verbose);
  print_conclusion(scenario, result);
}

void check_report_path(const CheckOptions& options, const rules::RuleSet& set) {
  check_output(options.report, "the report", options.file);
  for (const std::string& file : options.rule_files) spare(file, "the rules", options.report);
  for (const rules::TableFile& table : set.tables) spare(table.file, "a table of the rules", options.report);
}

Exit run_check(const CheckOptions& options) {
  if (options.built_in || options.schema) {
    fmt::print("{}", options.schema ? printable(rules::schema(rules_asked_for(options)))
                                    : rules::built_in_rule_text());
    return Exit::ok;
  }
  if (options.file.empty()) throw CLI::RequiredError("FILE");
  if (logic::is_logic_file(options.file)) {
    if (!options.rule_files.empty() || !options.tables.empty())
      throw InputError({options.file},
                       "a logic has no track for rules to judge; leave out --rules and --table");
    return exit_for(check_logic_file(options.file, options.json, options.report));
  }
  const Scenario scenario = load_scenario(options.file);
  const rules::RuleSet set = rules_asked_for(options);
  check_report_path(options, set);
  const rules::CheckResult result = rules::check(scenario, set);
  if (!options.report.empty()) write_file(options.report, check_report(scenario, result));
  if (options.json) {
    print_json(check_json(scenario, result));
  } else {
    print_check(scenario, result, options.verbose);
  }
  return exit_for(result.verdict());
}

}  // namespace

void add_check(CLI::App& app, Exit& status) {
  const auto options = std::make_shared<CheckOptions>();
  CLI::App& command = *app.add_subcommand(
      "check", "Judge a scenario or layout by design rules, and prove it free of deadlock");
  command.add_option("FILE", options->file, "A scenario, a line, a signalled layout or a logic");
  CLI::Option* json = command.add_flag("--json", options->json, "Print one JSON object");
  command.add_option("--rules", options->rule_files, "A file of your own rules; may be repeated")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command.add_option("--table", options->tables, "A CSV or XML file for rules to read; may be repeated")
      ->type_name("[NAME=]FILE")
      ->allow_extra_args(false);
  command.add_option("--report", options->report, "Write a page with the findings on the track diagram")
      ->type_name("F.html");
  command.add_option("--time-limit", options->time_limit, "Seconds that each of your rules may take")
      ->check(CLI::Range(0.01, 86400.0))
      ->capture_default_str();
  command.add_flag("--verbose,-v", options->verbose, "List every rule and all advice");
  CLI::Option* schema =
      command.add_flag("--schema", options->schema, "Print the tables that rules can read, and stop")
          ->excludes(json);
  command.add_flag("--built-in", options->built_in, "Print the built-in rules, and stop")
      ->excludes(json, schema);
  command.footer(
      "Example:\n  railmesh check examples/isle-of-man.yaml --rules examples/safety-case/rules.yaml");
  command.callback([options, &status] { status = run_check(*options); });
}

}  // namespace railmesh::cli
