#include "rules/user_tables.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formats/text.hpp"
#include "rules/dates.hpp"
#include "rules/text_table.hpp"

namespace railmesh::rules {
namespace {

// These hold ids, which keep their spelling: segment 1.10 is not segment 1.1.
constexpr auto kIdColumns =
    words("id", "segment", "box", "point", "crossing", "signal", "route", "train", "station");
constexpr double kLargestExactInteger = 1e15;

std::string_view cell_of(const TextTable::Row& row, std::size_t column) {
  return column < row.cells.size() ? std::string_view(row.cells[column]) : "";
}

// A decimal comma is taken unless it could also separate thousands, as in 1,250.
std::optional<double> number_in(std::string_view cell) {
  const std::size_t comma = cell.find(',');
  if (comma == std::string_view::npos) return parse_number(cell);
  if (cell.size() - comma == 4) return std::nullopt;
  return parse_number(std::string(cell).replace(comma, 1, "."));
}

bool is_whole(double number) {
  return number == std::trunc(number) && std::abs(number) < kLargestExactInteger;
}

// Also a number with its thousands grouped, which we refuse and must not take for text.
bool looks_numeric(std::string_view cell) {
  if (number_in(cell)) return true;
  if (cell.starts_with('-')) cell.remove_prefix(1);
  return cell.find_first_not_of("0123456789.,' \u00a0") == std::string_view::npos &&
         cell.find_first_of("0123456789") != std::string_view::npos && std::ranges::count(cell, '.') < 2;
}

// SQL ranks all text above all numbers, so one stray word must not turn a column of lengths into text.
// A column that is mostly numbers is a number column, and the stray word is then refused.
ColumnType inferred_type(const TextTable& table, std::size_t column) {
  if (contains(kIdColumns, table.columns[column])) return ColumnType::text;
  if (holds_dates(table, column)) return ColumnType::date;
  std::size_t numbers = 0;
  std::size_t others = 0;
  bool whole = true;
  for (const TextTable::Row& row : table.rows) {
    const std::string_view cell = cell_of(row, column);
    if (cell.empty()) continue;
    ++(looks_numeric(cell) ? numbers : others);
    whole = whole && is_whole(number_in(cell).value_or(0));
  }
  if (numbers == 0 || numbers < others) return ColumnType::text;
  return whole ? ColumnType::integer : ColumnType::real;
}

std::optional<Value> typed_value(std::string_view cell, ColumnType type) {
  if (cell.empty()) return Value{};
  if (type == ColumnType::text) return cell;
  const auto number = number_in(cell);
  if (number && type == ColumnType::real) return *number;
  if (number && is_whole(*number)) return static_cast<std::int64_t>(*number);
  return std::nullopt;
}

// Dates are rewritten, and are then text.
std::vector<ColumnType> settle_types(TextTable& table, const TableFile& source) {
  std::vector<ColumnType> types;
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    const std::string& name = table.columns[column];
    types.push_back(source.types.contains(name) ? source.types.at(name) : inferred_type(table, column));
    if (contains(std::array{ColumnType::date, ColumnType::dmy, ColumnType::mdy}, types.back()))
      rewrite_dates(table, column, std::exchange(types.back(), ColumnType::text), source.file);
    for (const TextTable::Row& row : table.rows) {
      if (typed_value(cell_of(row, column), types.back())) continue;
      throw InputError(
          {source.file, row.line},
          fmt::format(R"({0} is no {1} number, as column {2} needs; write it like 1250{3}, leave it empty, )"
                      R"(or declare "columns: {{{2}: text}}" for this table in a rule file)",
                      in_quotes(cell_of(row, column)),
                      types.back() == ColumnType::real ? "plain" : "plain whole", name,
                      types.back() == ColumnType::real ? ".5" : ""));
    }
  }
  return types;
}

// Where commas mark the decimals, 1.250 is more likely to mean a thousand and more.
void refuse_mixed_decimal_marks(const TextTable& table, const std::vector<ColumnType>& types,
                                const TableFile& source) {
  const auto first_with = [&](char mark) {
    return std::ranges::find_if(table.rows, [&](const TextTable::Row& row) {
      for (std::size_t i = 0; i < types.size(); ++i) {
        if (types[i] != ColumnType::text && cell_of(row, i).find(mark) != std::string_view::npos) return true;
      }
      return false;
    });
  };
  const auto comma = first_with(',');
  const auto point = first_with('.');
  if (comma == table.rows.end() || point == table.rows.end()) return;
  throw InputError({source.file, point->line},
                   fmt::format("a number here has a point, and one in line {} a decimal comma; use one mark "
                               "for decimals and none for thousands",
                               comma->line));
}

Relation typed_relation(TextTable table, const TableFile& source) {
  constexpr auto kSqlTypes = words("TEXT", "INTEGER", "REAL");
  const std::vector<ColumnType> types = settle_types(table, source);
  refuse_mixed_decimal_marks(table, types, source);
  Relation relation{table.name, "From " + in_quotes(source.file.filename().string())};
  for (std::size_t i = 0; i < types.size(); ++i) {
    const std::string& name = table.columns[i];
    relation.columns +=
        fmt::format("{}\n  {} {}", i == 0 ? "" : ",", sql_name(name), kSqlTypes[index(types[i])]);
    if (contains(kIdColumns, name) || name.starts_with('_')) relation.indices.push_back(name);
  }
  relation.fill = [rows = std::move(table.rows), types](Statement& insert) {
    std::vector<Value> values(types.size());
    for (const TextTable::Row& row : rows) {
      for (std::size_t i = 0; i < types.size(); ++i) values[i] = *typed_value(cell_of(row, i), types[i]);
      insert.add(values);
    }
  };
  return relation;
}

void check_declared_columns(const std::vector<TextTable>& tables, const TableFile& source) {
  std::vector<std::string_view> columns;
  for (const TextTable& table : tables)
    columns.insert(columns.end(), table.columns.begin(), table.columns.end());
  for (const auto& [name, type] : source.types) {
    if (contains(columns, name)) continue;
    throw InputError({source.file},
                     fmt::format("the rules give a type for {}, which is not a column here; {}",
                                 in_quotes(name), suggestion(name, columns)));
  }
}

}  // namespace

void add_user_table(Database& database, const TableFile& table) {
  std::vector<TextTable> tables = read_text_tables(table.name, table.file);
  check_declared_columns(tables, table);
  try {
    for (TextTable& one : tables) database.add(typed_relation(std::move(one), table));
  } catch (const SqlError& error) {
    throw InputError({table.file},
                     fmt::format("{}; give each table and each column a name of its own", error.what()));
  }
}

}  // namespace railmesh::rules
