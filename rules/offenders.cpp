#include "rules/offenders.hpp"

#include <fmt/format.h>

#include "formats/text.hpp"

namespace railmesh::rules {
namespace {

template <typename Id, typename T>
std::unordered_map<std::string_view, Id> by_name(const Table<Id, T>& table) {
  std::unordered_map<std::string_view, Id> ids;
  for (const Id id : table.ids()) ids.emplace(table[id].name, id);
  return ids;
}

template <typename Id>
void add_if_known(const std::unordered_map<std::string_view, Id>& ids, std::string_view name,
                  std::vector<Id>& marks) {
  const auto found = ids.find(name);
  if (found != ids.end() && !contains(marks, found->second)) marks.push_back(found->second);
}

std::string shown(const Value& value) {
  return std::visit(Overloaded{[](std::monostate) { return std::string("NULL"); },
                               [](double number) { return fmt::format("{:.10g}", number); },
                               [](auto other) { return fmt::to_string(other); }},
                    value);
}

// Replaces each {column}. Braces round anything but a plain word stay as they are.
template <typename ValueOf>
std::string filled_in(const Rule& rule, std::span<const Column> columns, ValueOf value_of) {
  std::string text;
  for (std::string_view rest = rule.message; !rest.empty();) {
    const std::string_view word(rest.begin() + 1,
                                std::find_if_not(rest.begin() + 1, rest.end(), is_word_letter));
    if (rest[0] != '{' || word.empty() || !rest.substr(word.size() + 1).starts_with('}')) {
      text += rest[0];
      rest.remove_prefix(1);
      continue;
    }
    const auto found =
        std::ranges::find_if(columns, [&](const Column& one) { return same_word(one.name, word); });
    if (found == columns.end()) {
      std::vector<std::string_view> known;
      known.reserve(columns.size());
      for (const Column& column : columns) known.push_back(column.name);
      throw InputError(rule.source,
                       fmt::format(R"(the message of rule {} names {{{}}}, which "for" does not select; {})",
                                   rule.id, word, suggestion(word, known)));
    }
    text += value_of(found - columns.begin());
    rest.remove_prefix(word.size() + 2);
  }
  return text;
}

std::string whole_row(const Rule& rule, std::span<const Column> columns, const Statement& row) {
  std::vector<std::string> cells;
  for (std::size_t i = 0; i < columns.size(); ++i) cells.push_back(columns[i].name + " " + shown(row[i]));
  return fmt::format("{} fails: {}", fmt::join(cells, ", "), trimmed(rule.condition));
}

}  // namespace

Marker::Marker(const Scenario& scenario)
    : scenario_(scenario),
      segments_(by_name(scenario.network.segments)),
      boxes_(by_name(scenario.network.boxes)),
      trains_(by_name(scenario.trains)) {}

void Marker::mark(const Column& column, std::string_view name, Finding& finding) const {
  const std::string kind = column.name == "id" ? column.table : lower_case(column.name);
  if (contains(words("segments", "segment", "branch"), kind)) add_if_known(segments_, name, finding.segments);
  if (contains(words("boxes", "points", "box", "point", "crossing", "guard"), kind)) {
    add_if_known(boxes_, name, finding.boxes);
  }
  if (contains(words("trains", "train"), kind)) add_if_known(trains_, name, finding.trains);
  if (contains(words("signals", "signal"), kind) && scenario_.interlocking) {
    const auto& signals = scenario_.interlocking->signals;
    if (const auto id = signals.named(name)) finding.segments.push_back(signals[*id].to);
  }
}

void check_message(const Rule& rule, std::span<const Column> columns) {
  filled_in(rule, columns, [](std::size_t) { return ""; });
}

Finding offender(const Rule& rule, std::span<const Column> columns, const Statement& row,
                 const Marker& marker) {
  Finding finding{rule.id, rule.message.empty()
                               ? whole_row(rule, columns, row)
                               : filled_in(rule, columns, [&](std::size_t i) { return shown(row[i]); })};
  for (std::size_t i = 0; i < columns.size(); ++i) marker.mark(columns[i], shown(row[i]), finding);
  return finding;
}

}  // namespace railmesh::rules
