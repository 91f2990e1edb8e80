#pragma once

// Users' CSV and XML files as typed relations.

#include "verify/rules/database.hpp"
#include "verify/rules/rule_set.hpp"

namespace railmesh::rules {

// A table before it has types. A row may be short; a missing or empty cell is NULL.
struct TextTable {
  struct Row {
    int line = 0;
    std::vector<std::string> cells;
  };
  std::string name;
  std::vector<std::string> columns;
  std::vector<Row> rows;
};

// One table for each kind of element, named PREFIX_ELEMENT.
std::vector<TextTable> read_xml_tables(const std::string& prefix, const std::filesystem::path& file);

// "Axle load (t)" becomes axle_load_t, which SQL takes without quotes.
std::string plain_name(std::string_view heading);

// Throws InputError.
void add_user_table(Database& database, const TableFile& table);

}  // namespace railmesh::rules
