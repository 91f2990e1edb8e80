#pragma once

// Users' CSV and XML files as typed relations.

#include "rules/database.hpp"
#include "rules/rule_set.hpp"

namespace railmesh::rules {

// Throws InputError.
void add_user_table(Database& database, const TableFile& table);

}  // namespace railmesh::rules
