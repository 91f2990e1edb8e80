#pragma once

// Turns a row that fails a rule into a finding.

#include <unordered_map>

#include "domain/finding.hpp"
#include "domain/scenario.hpp"
#include "rules/database.hpp"
#include "rules/rule_set.hpp"

namespace railmesh::rules {

// Finds what a row names, so that the track diagram can mark it.
class Marker {
 public:
  explicit Marker(const Scenario& scenario);
  void mark(const Column& column, std::string_view name, Finding& finding) const;

 private:
  const Scenario& scenario_;
  std::unordered_map<std::string_view, SegmentId> segments_;
  std::unordered_map<std::string_view, BoxId> boxes_;
  std::unordered_map<std::string_view, TrainId> trains_;
};

// Throws InputError if the rule's message names a column that is not there.
void check_message(const Rule& rule, std::span<const Column> columns);

Finding offender(const Rule& rule, std::span<const Column> columns, const Statement& row,
                 const Marker& marker);

}  // namespace railmesh::rules
