#include "rules/dates.hpp"

#include <fmt/core.h>

#include <chrono>

#include "formats/text.hpp"

namespace railmesh::rules {
namespace {

constexpr auto kMonths = words("january", "february", "march", "april", "may", "june", "july", "august",
                               "september", "october", "november", "december");
constexpr std::string_view kDigits = "0123456789";
constexpr int kFirstShortYear = 1969;  // as POSIX has it

struct WrittenDate {
  int year = 0;
  int first = 0;  // the day and the month, as they come
  int second = 0;
  std::optional<ColumnType> order;  // if the way of writing fixes it
  bool short_year = false;
  std::string time;  // with what separates it from the date

  [[nodiscard]] std::chrono::year_month_day read_as(ColumnType usual) const {
    const bool day_first = order.value_or(usual) == ColumnType::dmy;
    return std::chrono::year(year) / (day_first ? second : first) / (day_first ? first : second);
  }
};

std::optional<int> digits_in(std::string_view field, std::size_t most) {
  if (field.empty() || field.size() > most || field.find_first_not_of(kDigits) != std::string_view::npos)
    return std::nullopt;
  return std::stoi(std::string(field));
}

std::optional<int> month_named(std::string_view field) {
  const auto month = std::ranges::find_if(
      kMonths, [&](std::string_view name) { return field.size() >= 3 && name.starts_with(field); });
  return month == kMonths.end() ? std::nullopt : std::optional<int>(month - kMonths.begin() + 1);
}

std::optional<int> day_or_month_in(std::string_view field) {
  if (field.size() > 2 && contains(words("st", "nd", "rd", "th"), field.substr(field.size() - 2)))
    field.remove_suffix(2);
  return digits_in(field, 2);
}

// " 9:05 PM" becomes " 21:05". Seconds and a zone stay as they are.
std::optional<std::string> padded_time(std::string_view written) {
  const char separator = written.front() == 'T' ? 'T' : ' ';
  std::string_view time = trimmed(written.substr(1));
  const std::size_t colon = time.find(':');
  std::optional<int> hour = digits_in(time.substr(0, colon), 2);
  if (!hour) return std::nullopt;
  if (const std::string half = lower_case(time.substr(time.size() - 2)); half == "am" || half == "pm") {
    hour = *hour % 12 + (half == "pm" ? 12 : 0);
    time = trimmed(time.substr(0, time.size() - 2));
  }
  return fmt::format("{}{:02}{}", separator, *hour, time.substr(colon));
}

std::vector<std::string> fields_of(std::string_view text) {
  std::vector<std::string> fields(1);
  for (const char letter : lower_case(text)) {
    if (!contains(std::string_view("/.-, "), letter)) {
      fields.back() += letter;
    } else if (!fields.back().empty()) {
      fields.emplace_back();
    }
  }
  if (fields.back().empty()) fields.pop_back();
  return fields;
}

std::optional<WrittenDate> written_date(std::string_view cell) {
  WrittenDate date;
  if (const std::size_t colon = cell.find(':'); colon != std::string_view::npos) {
    const std::size_t gap = cell.find_last_of(" T", colon);
    const auto time = gap == std::string_view::npos ? std::nullopt : padded_time(cell.substr(gap));
    if (!time) return std::nullopt;
    date.time = *time;
    cell = cell.substr(0, gap);
  }
  std::vector<std::string> fields = fields_of(cell);
  if (fields.size() != 3) return std::nullopt;
  if (fields[0].size() == 4 && digits_in(fields[0], 4)) {
    std::ranges::rotate(fields, fields.begin() + 1);
    date.order = ColumnType::mdy;
  }
  const auto first = month_named(fields[0]) ? month_named(fields[0]) : day_or_month_in(fields[0]);
  const auto second = month_named(fields[1]) ? month_named(fields[1]) : day_or_month_in(fields[1]);
  const auto year = digits_in(fields[2], 4);
  if (!first || !second || !year || fields[2].size() % 2 != 0) return std::nullopt;
  if (month_named(fields[0])) date.order = ColumnType::mdy;
  if (month_named(fields[1])) date.order = ColumnType::dmy;
  date.short_year = fields[2].size() == 2;
  // 1.2.10 is more likely a version or a clause, and 1 250 00 a number.
  const bool date_like = contains(cell, '/') || (cell.size() == 8 && !contains(cell, ' '));
  if (date.short_year && !date.order && !date_like) return std::nullopt;
  date.year = date.short_year ? kFirstShortYear + (*year + 100 - kFirstShortYear % 100) % 100 : *year;
  date.first = *first;
  date.second = *second;
  return date;
}

class DateColumn {
 public:
  DateColumn(TextTable& table, std::size_t column, const std::string& file)
      : name_(table.columns[column]), file_(file) {
    for (TextTable::Row& row : table.rows) {
      if (column >= row.cells.size() || row.cells[column].empty()) continue;
      Cell& cell = cells_.emplace_back(Cell{row.line, &row.cells[column]});
      std::string text = *cell.text;
      if (text.size() == 8 && digits_in(text, 8)) text.insert(6, "-").insert(4, "-");
      const std::optional<WrittenDate> date = written_date(text);
      if (!date) refuse_as_no_date(cell);
      cell.date = *date;
    }
  }

  void rewrite(ColumnType type) {
    const ColumnType order = type == ColumnType::date ? evident_order() : type;
    for (const Cell& cell : cells_) {
      const std::chrono::year_month_day day = cell.date.read_as(order);
      if (!day.ok()) refuse_as_no_date(cell);
      *cell.text =
          fmt::format("{:04}-{:02}-{:02}{}", static_cast<int>(day.year()), static_cast<unsigned>(day.month()),
                      static_cast<unsigned>(day.day()), cell.date.time);
    }
  }

 private:
  struct Cell {
    int line = 0;
    std::string* text = nullptr;
    WrittenDate date;
  };

  [[noreturn]] void refuse_as_no_date(const Cell& cell) const {
    throw InputError(
        {file_, cell.line},
        fmt::format(R"({0} is no date like the others of column {1}; write it like 2019-03-21, leave it )"
                    R"(empty, or declare "columns: {{{1}: text}}" for this table in a rule file)",
                    in_quotes(*cell.text), name_));
  }

  [[noreturn]] void refuse_as_ambiguous(const Cell& cell) const {
    throw InputError(
        {file_, cell.line},
        fmt::format(R"({0} in column {1} can be read as more than one date; write it like 2019-03-21, )"
                    R"(or declare "columns: {{{1}: dmy}}" (day first), mdy (month first) or text for this )"
                    R"(table in a rule file)",
                    in_quotes(*cell.text), name_));
  }

  // One 21/03/2019 settles how all are to be read. With a short year, the year too may come first.
  [[nodiscard]] ColumnType evident_order() const {
    std::optional<ColumnType> order;
    const Cell* ambiguous = nullptr;
    for (const Cell& cell : cells_) {
      if (cell.date.short_year && !cell.date.order) refuse_as_ambiguous(cell);
      const auto day_first = cell.date.read_as(ColumnType::dmy);
      const auto month_first = cell.date.read_as(ColumnType::mdy);
      if (day_first.ok() != month_first.ok()) {
        order = order.value_or(day_first.ok() ? ColumnType::dmy : ColumnType::mdy);
      } else if (day_first.ok() && day_first != month_first && ambiguous == nullptr) {
        ambiguous = &cell;
      }
    }
    if (!order && ambiguous != nullptr) refuse_as_ambiguous(*ambiguous);
    return order.value_or(ColumnType::dmy);
  }

  std::string name_;
  std::string file_;
  std::vector<Cell> cells_;
};

}  // namespace

bool holds_dates(const TextTable& table, std::size_t column) {
  std::size_t dates = 0;
  std::size_t others = 0;
  for (const TextTable::Row& row : table.rows) {
    if (column >= row.cells.size() || row.cells[column].empty()) continue;
    const std::optional<WrittenDate> date = written_date(row.cells[column]);
    ++(date && (date->read_as(ColumnType::dmy).ok() || date->read_as(ColumnType::mdy).ok()) ? dates : others);
  }
  return dates > 0 && dates >= others;
}

void rewrite_dates(TextTable& table, std::size_t column, ColumnType type, const std::string& file) {
  DateColumn(table, column, file).rewrite(type);
}

}  // namespace railmesh::rules
