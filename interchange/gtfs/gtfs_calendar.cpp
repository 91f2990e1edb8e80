#include "interchange/gtfs/gtfs_calendar.hpp"

#include <fmt/core.h>

#include <bitset>
#include <chrono>

#include "formats/text.hpp"
#include "interchange/gtfs/gtfs_files.hpp"

namespace railmesh::importers {
namespace {

using Day = std::chrono::sys_days;
using std::chrono::days;

constexpr auto kWeekdays =
    words("Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday");
constexpr days kDaysSearched{400};  // from the start of each service

struct Service {
  Day first = Day::max();
  Day last = Day::min();
  std::bitset<7> weekdays;
  std::map<Day, bool> exceptions;

  [[nodiscard]] bool runs_on(Day day) const {
    if (const auto exception = exceptions.find(day); exception != exceptions.end()) return exception->second;
    return day >= first && day <= last && weekdays[std::chrono::weekday(day).c_encoding()];
  }
};

Day read_day(std::string text, const Source& where) {
  const std::string written = text;
  if (text.size() == 10 && text[4] == text[7]) text = text.substr(0, 4) + text.substr(5, 2) + text.substr(8);
  if (text.size() == 8 && text.find_first_not_of("0123456789") == std::string::npos) {
    const int number = std::stoi(text);
    const auto date = std::chrono::year(number / 10000) / (number / 100 % 100) / (number % 100);
    if (date.ok()) return date;
  }
  throw InputError(where, fmt::format("{} is not a date; write 2024-05-31 or 20240531", in_quotes(written)));
}

std::string day_text(Day day) {
  const std::chrono::year_month_day date(day);
  return fmt::format("{} {:04}-{:02}-{:02}", kWeekdays[std::chrono::weekday(day).c_encoding()],
                     static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day()));
}

bool read_flag(const CsvReader& table, std::string_view column, std::string_view yes, std::string_view no) {
  const std::string& cell = table[table.column(column)];
  if (cell == yes || cell == no) return cell == yes;
  throw InputError(table.source(),
                   fmt::format("{} must be {} or {}, not {}", lower_case(column), yes, no, in_quotes(cell)));
}

std::map<std::string, Service> read_services(const std::filesystem::path& feed) {
  std::map<std::string, Service> services;
  std::optional<CsvReader> weekly = find_table(feed, "calendar.txt");
  while (weekly && weekly->next()) {
    const CsvReader& row = *weekly;
    Service& service = services[row[row.column("service_id")]];
    service.first = read_day(row[row.column("start_date")], row.source());
    service.last = read_day(row[row.column("end_date")], row.source());
    for (std::size_t day = 0; day < kWeekdays.size(); ++day)
      service.weekdays[day] = read_flag(row, kWeekdays[day], "1", "0");
  }
  std::optional<CsvReader> dated = find_table(feed, "calendar_dates.txt");
  while (dated && dated->next()) {
    const CsvReader& row = *dated;
    services[row[row.column("service_id")]].exceptions[read_day(row[row.column("date")], row.source())] =
        read_flag(row, "exception_type", "1", "2");
  }
  return services;
}

std::map<Day, int> trips_by_day(const std::map<std::string, Service>& services,
                                const std::map<std::string, int>& trips) {
  std::map<Day, int> counts;
  for (const auto& [id, service] : services) {
    const auto used = trips.find(id);
    if (used == trips.end()) continue;
    for (Day day = service.first; day <= service.last && day - service.first < kDaysSearched;
         day += days(1)) {
      if (!service.exceptions.contains(day) && service.runs_on(day)) counts[day] += used->second;
    }
    for (const auto& [day, runs] : service.exceptions) {
      if (runs) counts[day] += used->second;
    }
  }
  return counts;
}

}  // namespace

ServiceDay choose_day(const std::filesystem::path& feed, const std::string& date,
                      const std::map<std::string, int>& trips) {
  const std::map<std::string, Service> services = read_services(feed);
  const std::map<Day, int> counts = trips_by_day(services, trips);
  if (counts.empty())
    throw InputError({feed.string()},
                     "no rail trip runs on any day; check calendar.txt and calendar_dates.txt");
  const Day busiest = std::ranges::max_element(counts, {}, &std::pair<const Day, int>::second)->first;
  const Day day = date.empty() ? busiest : read_day(date, {"--date"});
  ServiceDay chosen{day_text(day)};
  for (const auto& [id, service] : services) {
    if (trips.contains(id) && service.runs_on(day)) chosen.services.insert(id);
  }
  for (const auto& [id, count] : trips) {
    if (!services.contains(id)) chosen.unknown.insert(id);
  }
  if (chosen.services.empty()) {
    throw InputError({feed.string()},
                     fmt::format("no rail trip runs on {}; choose a --date from {} to {}", chosen.date,
                                 day_text(counts.begin()->first), day_text(counts.rbegin()->first)));
  }
  return chosen;
}

}  // namespace railmesh::importers
