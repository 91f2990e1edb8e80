#include "rules/text_table.hpp"

#include <fmt/core.h>

#include "formats/csv.hpp"
#include "formats/files.hpp"
#include "formats/text.hpp"
#include "rules/database.hpp"
#include "rules/xml_tables.hpp"

namespace railmesh::rules {
namespace {

TextTable csv_table(std::string table_name, std::string text, const std::filesystem::path& file) {
  CsvReader reader(std::move(text), file);
  TextTable table{std::move(table_name)};
  for (const std::string& heading : reader.headings()) {
    const std::string name = plain_name(heading);
    table.columns.push_back(name.empty() ? fmt::format("column_{}", table.columns.size() + 1) : name);
  }
  if (table.columns.empty() || 2 * std::ranges::count(reader.headings(), "") > std::ssize(table.columns)) {
    throw InputError({file, 1},
                     "this row does not name the columns; start the file with their names, and no title");
  }
  while (reader.next()) {
    TextTable::Row& row = table.rows.emplace_back(reader.source().line);
    for (std::size_t i = 0; i < table.columns.size(); ++i) row.cells.push_back(reader[i]);
  }
  return table;
}

}  // namespace

std::vector<TextTable> read_text_tables(std::string_view name, const std::filesystem::path& file) {
  std::string text = read_text(file);
  if (trimmed(text).starts_with('<')) return xml_tables(plain_name(name), std::move(text), file);
  std::vector<TextTable> tables;
  tables.push_back(csv_table(plain_name(name), std::move(text), file));
  return tables;
}

std::string plain_name(std::string_view heading) {
  std::string name;
  for (const unsigned char letter : lower_case(heading)) {
    if (is_word_letter(letter) && letter != '_') {
      name += static_cast<char>(letter);
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  if (name.ends_with('_')) name.pop_back();
  return name;
}

}  // namespace railmesh::rules
