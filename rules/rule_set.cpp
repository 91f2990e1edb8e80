#include "rules/rule_set.hpp"

#include <fmt/core.h>

#include "formats/files.hpp"
#include "formats/text.hpp"
#include "formats/yaml.hpp"
#include "rules/database.hpp"

namespace railmesh::rules {
namespace {

constexpr int kRuleFormat = 1;

Rule read_rule(const yaml::Node& node, const RuleSet& set) {
  node.allow_keys({"id", "about", "for", "require", "message", "severity"});
  Rule rule{.id = node.at("id").string(),
            .objects = node.at("for").string(),
            .condition = node.at("require").string(),
            .source = node.source()};
  if (const auto about = node.find("about")) rule.about = trimmed(about->text());
  if (const auto message = node.find("message")) rule.message = trimmed(message->text());
  if (const auto severity = node.find("severity")) rule.severity = severity->word<Severity>();
  if (rule.id == kDeadlockRule || std::ranges::count(set.rules, rule.id, &Rule::id) > 0) {
    node.refuse(fmt::format("there is already a rule {}; choose another id", in_quotes(rule.id)));
  }
  return rule;
}

TableFile read_table_entry(const yaml::Node& name, const yaml::Node& node) {
  if (!node.is_map()) return {name.string(), node.path()};
  node.allow_keys({"file", "columns"});
  TableFile table{name.string(), node.at("file").path()};
  for (const auto& [column, type] : node.map("columns")) {
    table.types[lower_case(column.text())] = type.word<ColumnType>();
  }
  return table;
}

// A file may make a rule stricter. It cannot make one milder, which would let an unsafe line pass.
void enforce(const yaml::Node& id, RuleSet& set) {
  if (id.text() == kDeadlockRule) return;  // an error already, and not among the set's rules
  std::vector<std::string_view> ids;
  ids.reserve(set.rules.size());
  for (const Rule& rule : set.rules) ids.push_back(rule.id);
  const auto found = std::ranges::find(set.rules, id.text(), &Rule::id);
  if (found == set.rules.end()) {
    id.refuse(fmt::format("there is no rule {}; {}", in_quotes(id.text()), suggestion(id.text(), ids)));
  }
  found->severity = Severity::error;
}

bool names_parameter(std::string_view sql, std::string_view name) {
  for (std::size_t colon = sql.find(':'); colon != std::string_view::npos; colon = sql.find(':', colon + 1)) {
    const auto start = sql.begin() + colon + 1;
    if (std::string_view(start, std::find_if_not(start, sql.end(), is_word_letter)) == name) return true;
  }
  return false;
}

// A misspelt parameter would otherwise leave the default in force, unnoticed.
void read_parameter(const yaml::Node& name, const yaml::Node& value, RuleSet& set) {
  const auto uses_it = [&](const Rule& rule) {
    return names_parameter(rule.objects, name.text()) || names_parameter(rule.condition, name.text());
  };
  if (std::ranges::none_of(set.rules, uses_it)) {
    std::vector<std::string_view> known;
    known.reserve(set.parameters.size());
    for (const auto& [other, unused] : set.parameters) known.push_back(other);
    name.refuse(fmt::format("no rule uses :{}; {}", name.text(), suggestion(name.text(), known)));
  }
  set.parameters[name.string()] = value.number();
}

}  // namespace

RuleSet built_in_rules() {
  RuleSet set;
  add_rule_text(set, built_in_rule_text(), "built_in.yaml");
  for (Rule& rule : set.rules) rule.built_in = true;
  return set;
}

void add_rule_file(RuleSet& rules, const std::filesystem::path& file) {
  add_rule_text(rules, read_text(file), file);
}

void add_rule_text(RuleSet& rules, std::string_view text, const std::filesystem::path& file) {
  const yaml::Document document(text, file);
  const yaml::Node root = document.root();
  if (!root.is_map()) root.refuse(R"(this is not a rule file; list the rules under "rules")");
  if (const auto version = root.find("railmesh"); version && version->number() != kRuleFormat) {
    version->refuse(
        fmt::format("this railmesh reads rule files of version {}; install a newer railmesh", kRuleFormat));
  }
  root.allow_keys({"railmesh", "tables", "parameters", "enforce", "rules"});
  for (const auto& [name, table] : root.map("tables")) rules.tables.push_back(read_table_entry(name, table));
  for (const yaml::Node& rule : root.list("rules")) rules.rules.push_back(read_rule(rule, rules));
  for (const auto& [name, value] : root.map("parameters")) read_parameter(name, value, rules);
  for (const yaml::Node& id : root.list("enforce")) enforce(id, rules);
}

}  // namespace railmesh::rules
