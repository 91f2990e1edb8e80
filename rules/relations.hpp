#pragma once

// A scenario as relations. Their names and columns are a promise to users' rules: add, but change none.
// Quantities are in the units of a scenario file. What is passed in must outlive the database.

#include "domain/scenario.hpp"
#include "rules/database.hpp"

namespace railmesh {
struct Plan;
}

namespace railmesh::rules {

void add_track_relations(Database& database, const Network& network);
void add_train_relations(Database& database, const Scenario& scenario, const Plan& plan);
void add_signal_relations(Database& database, const Scenario& scenario);

// Undoes the rounding error of a change of units, so that `speed = 60` is true.
Value as_written(double converted);

inline Value or_null(const std::string& text) {
  return text.empty() ? Value{} : Value{text};
}

}  // namespace railmesh::rules
