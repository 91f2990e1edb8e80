#pragma once

// Rule files. docs/rules.md describes the format.

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "domain/errors.hpp"
#include "domain/names.hpp"
#include "domain/units.hpp"

namespace railmesh::rules {

// The planner's proof is reported as a rule with this id.
inline constexpr std::string_view kDeadlockRule = "deadlock";

enum class Severity : std::uint8_t { error, advice };
constexpr auto names(Severity /*unused*/) {
  return words("error", "advice");
}

struct Rule {
  std::string id;
  std::string about;
  std::string objects;    // SQL: what it ranges over
  std::string condition;  // SQL: what each of those must meet
  std::string message;    // for each offender, with {column} for its values; may be empty
  Severity severity = Severity::error;
  bool built_in = false;
  Source source;
};

// The last three are dates: in an order that the column itself shows, day first, and month first.
enum class ColumnType : std::uint8_t { text, integer, real, date, dmy, mdy };
constexpr auto names(ColumnType /*unused*/) {
  return words("text", "integer", "real", "date", "dmy", "mdy");
}

// A CSV or XML file of the user's.
struct TableFile {
  std::string name;
  std::filesystem::path file;
  std::map<std::string, ColumnType> types;  // by lower-case column; the others are inferred
};

struct RuleSet {
  std::vector<Rule> rules;
  std::map<std::string, double> parameters;
  std::vector<TableFile> tables;
  Seconds time_limit = 10;  // for each of the user's rules
};

std::string_view built_in_rule_text();
RuleSet built_in_rules();

// Throw InputError. The SQL is looked at when the rules run.
void add_rule_file(RuleSet& rules, const std::filesystem::path& file);
void add_rule_text(RuleSet& rules, std::string_view text, const std::filesystem::path& file = "rules.yaml");

}  // namespace railmesh::rules
