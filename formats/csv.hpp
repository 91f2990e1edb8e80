#pragma once

// Tables with a heading row, as spreadsheets save them: commas, semicolons or tabs, quotes, blank lines,
// a title above.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "domain/errors.hpp"

namespace railmesh {

//   CsvReader table(read_text(path), path);
//   const auto name = table.column("name");
//   while (table.next()) use(table[name]);
class CsvReader {
 public:
  CsvReader(std::string text, std::string file);

  [[nodiscard]] const std::vector<std::string>& headings() const { return headings_; }

  [[nodiscard]] char separator() const { return separator_; }

  // Headings match in any letter case. `column` throws InputError if there is no such heading.
  [[nodiscard]] std::optional<std::size_t> find_column(std::string_view heading) const;
  [[nodiscard]] std::size_t column(std::string_view heading) const;

  // Moves to the next row that is not blank.
  bool next();

  // A cell of the current row, trimmed unless quoted. Empty if the row or the table has no such column.
  [[nodiscard]] const std::string& operator[](std::optional<std::size_t> column) const;
  [[nodiscard]] Source source() const { return {file_, row_line_}; }

 private:
  void read_row();
  std::string read_cell();
  std::string read_quoted();

  std::string text_;
  std::string file_;
  char separator_;
  std::size_t at_ = 0;
  int line_ = 1;
  int row_line_ = 0;
  int heading_line_ = 1;
  std::vector<std::string> headings_;
  std::vector<std::string> cells_;
};

}  // namespace railmesh
