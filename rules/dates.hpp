#pragma once

// SQL compares dates as text, which is right only if they are written as 2019-03-21.

#include "rules/rule_set.hpp"
#include "rules/text_table.hpp"

namespace railmesh::rules {

// Whether at least half of the column's values look like dates.
bool holds_dates(const TextTable& table, std::size_t column);

// Rewrites each as 2019-03-21, followed by its time if it has one. Throws InputError for a value that is no
// date, and for a column that has two readings.
void rewrite_dates(TextTable& table, std::size_t column, ColumnType type, const std::string& file);

}  // namespace railmesh::rules
