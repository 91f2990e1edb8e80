#pragma once

// Judges a scenario or layout by its rules and by the planner's deadlock proof, without a search.

#include <string>
#include <vector>

#include "domain/finding.hpp"
#include "domain/scenario.hpp"
#include "rules/rule_set.hpp"

namespace railmesh::rules {

inline constexpr std::size_t kMaxFindingsPerRule = 1000;

// A rule that ranges over nothing is vacuous; one that ran out of time or memory is unknown.
enum class Outcome : std::uint8_t { passed, failed, vacuous, unknown };
constexpr auto names(Outcome /*unused*/) {
  return words("passed", "failed", "vacuous", "unknown");
}

struct RuleResult {
  Rule rule;
  Outcome outcome = Outcome::vacuous;
  std::size_t objects = 0;
  std::size_t failures = 0;
  std::vector<Finding> findings;

  // "met by 7 of 8"
  [[nodiscard]] std::string tally() const;
};

struct CheckResult {
  std::vector<RuleResult> rules;  // the deadlock proof comes first

  [[nodiscard]] bool deadlock_free() const { return rules.front().outcome != Outcome::failed; }
  [[nodiscard]] std::vector<Finding> findings(Severity severity) const;

  // By the rules whose severity is `error`: `unsafe` if one fails, else `unknown` if one has no answer.
  [[nodiscard]] Verdict verdict() const;
};

// Throws InputError for a stop that cannot be reached, a bad table, or bad SQL.
CheckResult check(const Scenario& scenario, const RuleSet& rules);

// The relations that these rules can read, as commented SQL.
std::string schema(const RuleSet& rules);

}  // namespace railmesh::rules
