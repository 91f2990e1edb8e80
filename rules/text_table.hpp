#pragma once

// Users' CSV and XML files as tables of text.

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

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

// One table of this name from a CSV file, or NAME_ELEMENT for each kind of element. Throws InputError.
std::vector<TextTable> read_text_tables(std::string_view name, const std::filesystem::path& file);

// "Axle load (t)" becomes axle_load_t, which SQL takes without quotes.
std::string plain_name(std::string_view heading);

}  // namespace railmesh::rules
