#include "rules/check.hpp"

#include <fmt/core.h>

#include "formats/text.hpp"
#include "planner/plan.hpp"
#include "rules/offenders.hpp"
#include "rules/relations.hpp"
#include "rules/user_tables.hpp"

namespace railmesh::rules {
namespace {

// Our own rules take time in proportion to the file, and must not fail because the machine is busy.
constexpr Seconds kBuiltInTimeLimit = 3600;

void add_relations(Database& database, const Scenario& scenario, const Plan& plan, const RuleSet& rules) {
  add_track_relations(database, scenario.network);
  add_train_relations(database, scenario, plan);
  add_signal_relations(database, scenario);
  for (const TableFile& table : rules.tables) add_user_table(database, table);
}

std::string_view without_semicolon(std::string_view sql) {
  sql = trimmed(sql);
  return sql.ends_with(';') ? sql.substr(0, sql.size() - 1) : sql;
}

std::string_view after_comments(std::string_view sql) {
  while (sql.starts_with("--") || sql.starts_with("/*")) {
    const std::string_view closer = sql.starts_with("--") ? "\n" : "*/";
    const std::size_t end = sql.find(closer, 2);
    if (end == std::string_view::npos) return "";
    sql = trimmed(sql.substr(end + closer.size()));
  }
  return sql;
}

// As against one whose "SELECT * FROM" is left out.
bool is_whole_query(std::string_view sql) {
  sql = after_comments(sql);
  const std::string_view first_word(sql.begin(), std::ranges::find_if_not(sql, is_word_letter));
  return contains(words("select", "with", "values"), lower_case(first_word));
}

// Each object, and last whether it meets the condition. NULL does not: what is not known is not safe.
// In a WHERE clause the condition cannot be an aggregate, which would make one object out of none.
std::string query_for(const Rule& rule) {
  const std::string_view objects = without_semicolon(rule.objects);
  return fmt::format("SELECT it.*, (SELECT 1 WHERE (\n{}\n)) FROM (\n{}{}\n) AS it",
                     without_semicolon(rule.condition), is_whole_query(objects) ? "" : "SELECT * FROM ",
                     objects);
}

void judge_objects(Database& database, const RuleSet& rules, const Marker& marker, RuleResult& result) {
  const Rule& rule = result.rule;
  const std::string query = query_for(rule);
  std::vector<Column> columns = database.columns_of(query);
  columns.pop_back();
  check_message(rule, columns);
  const Seconds limit = rule.built_in ? kBuiltInTimeLimit : rules.time_limit;
  database.select(query, rules.parameters, limit, [&](const Statement& row) {
    ++result.objects;
    if (row[columns.size()] == Value{std::int64_t{1}}) return;
    if (++result.failures <= kMaxFindingsPerRule)
      result.findings.push_back(offender(rule, columns, row, marker));
  });
}

Outcome outcome_of(const RuleResult& result) {
  if (result.failures > 0) return Outcome::failed;
  return result.objects == 0 ? Outcome::vacuous : Outcome::passed;
}

RuleResult run_rule(const Rule& rule, Database& database, const RuleSet& rules, const Marker& marker) {
  RuleResult result{rule};
  try {
    judge_objects(database, rules, marker, result);
    result.outcome = outcome_of(result);
  } catch (const SqlError& error) {
    throw InputError(
        rule.source,
        fmt::format(R"(rule {}: {}. "for" takes one SELECT and "require" one condition, which can only )"
                    R"(read; "railmesh check --schema" lists the tables)",
                    rule.id, error.what()));
  } catch (const LimitReached& limit) {
    result.outcome = result.failures > 0 ? Outcome::failed : Outcome::unknown;
    result.findings.push_back(
        {rule.id, fmt::format("the rule did not finish: {}; simplify it, or raise --time-limit from {} s",
                              limit.what(), rules.time_limit)});
  }
  if (result.failures > kMaxFindingsPerRule) {
    result.findings.push_back({rule.id, fmt::format("and {} more", result.failures - kMaxFindingsPerRule)});
  }
  return result;
}

// The proof is for all of the trains or for none, whichever of them its finding names.
RuleResult deadlock_proof(const Scenario& scenario, const Plan& plan) {
  RuleResult result{.rule = {.id = std::string(kDeadlockRule),
                             .about = "The trains cannot deadlock, however they are delayed.",
                             .built_in = true},
                    .objects = scenario.trains.size(),
                    .failures = plan.deadlocks.empty() ? 0 : scenario.trains.size(),
                    .findings = plan.deadlocks};
  result.outcome = outcome_of(result);
  return result;
}

}  // namespace

std::string RuleResult::tally() const {
  if (outcome == Outcome::vacuous) return "it ranges over nothing";
  return fmt::format("met by {} of {}", objects - failures, objects);
}

std::vector<Finding> CheckResult::findings(Severity severity) const {
  std::vector<Finding> all;
  for (const RuleResult& result : rules) {
    if (result.rule.severity == severity)
      all.insert(all.end(), result.findings.begin(), result.findings.end());
  }
  return all;
}

Verdict CheckResult::verdict() const {
  const auto any = [&](Outcome outcome) {
    return std::ranges::any_of(rules, [&](const RuleResult& result) {
      return result.rule.severity == Severity::error && result.outcome == outcome;
    });
  };
  if (any(Outcome::failed)) return Verdict::unsafe;
  return any(Outcome::unknown) ? Verdict::unknown : Verdict::ok;
}

CheckResult check(const Scenario& scenario, const RuleSet& rules) {
  const Plan plan = make_plan(scenario);
  Database database;
  add_relations(database, scenario, plan, rules);
  const Marker marker(scenario);
  CheckResult result{{deadlock_proof(scenario, plan)}};
  for (const Rule& rule : rules.rules) result.rules.push_back(run_rule(rule, database, rules, marker));
  return result;
}

std::string schema(const RuleSet& rules) {
  const Scenario scenario;
  const Plan plan = make_plan(scenario);
  Database database;
  add_relations(database, scenario, plan, rules);
  return database.schema();
}

}  // namespace railmesh::rules
