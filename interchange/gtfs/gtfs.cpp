#include "interchange/gtfs/gtfs.hpp"

#include <fmt/format.h>

#include <unordered_map>
#include <unordered_set>

#include "formats/text.hpp"
#include "interchange/gtfs/gtfs_calendar.hpp"
#include "interchange/gtfs/gtfs_files.hpp"
#include "interchange/survey/geography.hpp"

namespace railmesh::importers {
namespace {

constexpr std::size_t kMaxCalls = 5'000'000;  // of one day's rail trips
constexpr Seconds kLatestTime = 30 * 24 * 3600;

// By the basic and the extended route types. Nothing for buses, ferries and the like.
std::optional<Mode> mode_of_route(double type) {
  const auto within = [&](double first, double end) { return type >= first && type < end; };
  if (type == 2 || within(100, 200) || within(300, 400)) return Mode::train;
  if (type == 1 || (within(400, 700) && type != 405)) return Mode::metro;
  if (type == 0 || within(900, 1000)) return Mode::tram;
  if (contains(std::array{5, 7, 12, 405}, type) || within(1400, 1500)) return Mode::other;
  return std::nullopt;
}

double number_in(const CsvReader& row, std::size_t column) {
  std::string text = row[column];
  if (row.separator() != ',') std::ranges::replace(text, ',', '.');
  if (const std::optional<double> number = parse_number(text)) return *number;
  throw InputError(row.source(), fmt::format("{} must be a number, not {}", row.headings()[column],
                                             in_quotes(row[column])));
}

std::optional<Seconds> time_in(const CsvReader& row, std::optional<std::size_t> column) {
  const std::string& text = row[column];
  if (text.empty()) return std::nullopt;
  const std::optional<Seconds> time = parse_time(text);
  if (time && *time <= kLatestTime && text.find(':') != std::string::npos) return time;
  throw InputError(row.source(), fmt::format("{} must be a time such as 07:30:00, not {}",
                                             row.headings()[*column], in_quotes(text)));
}

[[noreturn]] void refuse_reference(const CsvReader& row, std::string_view column, std::string_view table) {
  throw InputError(row.source(), fmt::format("{} {} is not in {}; add it there or correct it", column,
                                             in_quotes(row[row.column(column)]), table));
}

std::string feed_credit(const std::filesystem::path& feed) {
  std::set<std::string> owners;
  for (const auto& [name, column] :
       {std::pair("agency.txt", "agency_name"), std::pair("feed_info.txt", "feed_publisher_name"),
        std::pair("attributions.txt", "organization_name")}) {
    std::optional<CsvReader> table = find_table(feed, name);
    while (table && table->next()) owners.insert((*table)[table->find_column(column)]);
  }
  owners.erase("");
  return fmt::format("timetable from GTFS{}{}", owners.empty() ? "" : ": ", fmt::join(owners, ", "));
}

// Rows of stop_times.txt that break the format's rules. The rest of the feed is of use without them.
class SkippedRows {
 public:
  void add(const CsvReader& row) {
    if (count_++ == 0) first_line_ = row.source().line;
  }

  void note(std::string_view fault, Notes& notes) const {
    if (count_ == 0) return;
    notes.push_back(fmt::format("Left out {} of stop_times.txt {}, first in line {}.", counted(count_, "row"),
                                fault, first_line_));
  }

 private:
  std::size_t count_ = 0;
  int first_line_ = 0;
};

class FeedReader {
 public:
  FeedReader(const std::filesystem::path& path, Notes& notes)
      : path_(path), notes_(notes), feed_{path.string()} {}

  Feed read(const std::string& date) && {
    read_stops();
    read_trips(date);
    read_calls();
    read_frequencies();
    read_shapes();
    remarks_.add_to(notes_);
    feed_.credit = feed_credit(path_);
    return std::move(feed_);
  }

 private:
  struct StopRow {
    FeedStop stop;
    std::string parent;
    std::optional<std::size_t> index;  // in the feed, once a trip calls
  };

  void read_stops() {
    CsvReader row = required_table(path_, "stops.txt");
    while (row.next()) {
      const std::string& id = row[row.column("stop_id")];
      const std::string& name = row[row.find_column("stop_name")];
      StopRow stop{{name.empty() ? id : name}, row[row.find_column("parent_station")]};
      if (!row[row.find_column("stop_lat")].empty()) {
        stop.stop.place = {number_in(row, row.column("stop_lat")), number_in(row, row.column("stop_lon"))};
        if (!on_earth(*stop.stop.place))
          throw InputError(row.source(), "stop_lat and stop_lon must be degrees; correct them");
        if (*stop.stop.place == Coordinate{}) stop.stop.place.reset();  // stands for "not known"
      }
      stops_.emplace(id, std::move(stop));
    }
  }

  void read_trips(const std::string& date) {
    std::unordered_map<std::string, std::optional<Mode>> modes;
    for (CsvReader row = required_table(path_, "routes.txt"); row.next();) {
      modes[row[row.column("route_id")]] = mode_of_route(number_in(row, row.column("route_type")));
    }
    std::vector<std::pair<std::string, FeedTrip>> rail_trips;  // each after its service
    std::map<std::string, int> by_service;
    std::size_t others = 0;
    for (CsvReader row = required_table(path_, "trips.txt"); row.next();) {
      const auto route = modes.find(row[row.column("route_id")]);
      if (route == modes.end()) refuse_reference(row, "route_id", "routes.txt");
      listed_trips_.insert(row[row.column("trip_id")]);
      if (!route->second) {
        ++others;
        continue;
      }
      FeedTrip trip{row[row.column("trip_id")],
                    row[row.find_column("block_id")],
                    {},
                    *route->second,
                    row[row.find_column("shape_id")]};
      const std::string& service = row[row.column("service_id")];
      ++by_service[service];
      rail_trips.emplace_back(service, std::move(trip));
    }
    if (rail_trips.empty())
      throw InputError({feed_.file},
                       "the feed has no rail trips, only buses or the like; check route_type in routes.txt");
    if (others > 0)
      notes_.push_back(fmt::format("Left out {} by bus or otherwise not by rail.", counted(others, "trip")));

    const ServiceDay day = choose_day(path_, date, by_service);
    feed_.date = day.date;
    notes_.push_back(
        fmt::format("Took the timetable of {}{}.", day.date,
                    date.empty() ? ", the first of the busiest days; --date chooses another" : ""));
    for (auto& [service, trip] : rail_trips) {
      if (day.unknown.contains(service)) {
        remarks_.add("Left out trips whose service_id is in neither calendar.txt nor calendar_dates.txt",
                     fmt::format("{} ({})", trip.name, in_quotes(service)));
      }
      if (!day.services.contains(service)) continue;
      if (trips_.emplace(trip.name, feed_.trips.size()).second) {
        feed_.trips.push_back(std::move(trip));
      } else {
        remarks_.add("Left out rows of trips.txt whose trip_id is used earlier", trip.name);
      }
    }
  }

  std::size_t stop_called_at(const CsvReader& row, std::size_t column) {
    auto stop = stops_.find(row[column]);
    if (stop == stops_.end()) refuse_reference(row, "stop_id", "stops.txt");
    if (const auto parent = stops_.find(stop->second.parent);
        parent != stops_.end() && !parent->first.empty())
      stop = parent;
    if (!stop->second.index) {
      stop->second.index = feed_.stops.size();
      feed_.stops.push_back(stop->second.stop);
    }
    return *stop->second.index;
  }

  void count_calls(std::size_t more, const CsvReader& row) {
    calls_ += more;
    if (calls_ <= kMaxCalls) return;
    throw InputError(
        row.source(),
        fmt::format("the day has more than the limit of {} calls by rail; use a smaller feed", kMaxCalls));
  }

  void read_calls() {
    CsvReader row = required_table(path_, "stop_times.txt");
    const std::size_t trip_id = row.column("trip_id");
    const std::size_t stop_id = row.column("stop_id");
    const std::size_t sequence = row.column("stop_sequence");
    const std::size_t departure = row.column("departure_time");
    const auto arrival = row.find_column("arrival_time");
    const auto pickup = row.find_column("pickup_type");
    const auto drop_off = row.find_column("drop_off_type");
    std::vector<std::map<double, FeedCall>> calls(feed_.trips.size());
    SkippedRows strays;
    SkippedRows repeats;
    while (row.next()) {
      if (!listed_trips_.contains(row[trip_id])) strays.add(row);
      const auto trip = trips_.find(row[trip_id]);
      if (trip == trips_.end()) continue;
      count_calls(1, row);
      FeedCall call{stop_called_at(row, stop_id), time_in(row, arrival), time_in(row, departure),
                    parse_number(row[pickup]) == 1.0 && parse_number(row[drop_off]) == 1.0};
      if (!call.arrive) call.arrive = call.depart;
      if (!call.depart) call.depart = call.arrive;
      if (!calls[trip->second].emplace(number_in(row, sequence), call).second) repeats.add(row);
    }
    strays.note("whose trip_id is not in trips.txt", notes_);
    repeats.note("whose stop_sequence is used earlier in the trip", notes_);
    for (std::size_t i = 0; i < calls.size(); ++i) {
      std::ranges::copy(std::views::values(calls[i]), std::back_inserter(feed_.trips[i].calls));
      carry_past_midnight(feed_.trips[i]);
      if (calls[i].empty())
        remarks_.add("Left out trips that have no row in stop_times.txt", feed_.trips[i].name);
    }
  }

  // A spreadsheet turns 24:05 into 00:05.
  void carry_past_midnight(FeedTrip& trip) {
    constexpr Seconds kDay = 24 * 3600;
    Seconds latest = 0;
    bool backwards = false;
    for (FeedCall& call : trip.calls) {
      if (!call.arrive) continue;
      for (Seconds* time : {&*call.arrive, &*call.depart}) {
        if (*time < latest - kDay / 2) *time += kDay;
        backwards |= *time < latest;
        *time = latest = std::max(latest, *time);
      }
    }
    if (backwards)
      remarks_.add("Raised times that run backwards to the time before them, in trips", trip.name);
  }

  // A trip that has a frequency is only the pattern of its runs.
  void read_frequencies() {
    std::map<std::size_t, FeedTrip> patterns;
    for (auto table = find_table(path_, "frequencies.txt"); table && table->next();) {
      const CsvReader& row = *table;
      const std::string& id = row[row.column("trip_id")];
      if (!listed_trips_.contains(id))
        remarks_.add("Left out rows of frequencies.txt whose trip_id is not in trips.txt", id);
      const auto trip = trips_.find(id);
      if (trip == trips_.end()) continue;
      const FeedTrip& pattern = patterns.try_emplace(trip->second, feed_.trips[trip->second]).first->second;
      const Seconds headway = number_in(row, row.column("headway_secs"));
      if (headway < 1) throw InputError(row.source(), "headway_secs must be at least 1");
      if (pattern.calls.empty() || !pattern.calls[0].depart) continue;
      const Seconds start = time_in(row, row.column("start_time")).value_or(0);
      const Seconds end = time_in(row, row.column("end_time")).value_or(0);
      for (int run = 0; start + run * headway < end; ++run) {
        count_calls(pattern.calls.size(), row);
        feed_.trips.push_back(run_of(pattern, start + run * headway));
      }
    }
    for (const auto& [index, pattern] : patterns) feed_.trips[index].calls.clear();
    std::erase_if(feed_.trips, [](const FeedTrip& trip) { return trip.calls.empty(); });
  }

  // They only help to tell where a trip runs, so a row that cannot be read does not stop the import.
  void read_shapes() {
    std::map<std::string, std::map<double, Coordinate>> shapes;
    for (const FeedTrip& trip : feed_.trips) {
      if (!trip.shape.empty()) shapes[trip.shape];
    }
    if (shapes.empty()) return;
    try {
      for (auto table = find_table(path_, "shapes.txt"); table && table->next();) {
        const CsvReader& row = *table;
        const auto shape = shapes.find(row[row.column("shape_id")]);
        if (shape == shapes.end()) continue;
        const Coordinate place{number_in(row, row.column("shape_pt_lat")),
                               number_in(row, row.column("shape_pt_lon"))};
        if (on_earth(place)) shape->second[number_in(row, row.column("shape_pt_sequence"))] = place;
      }
    } catch (const InputError& error) {
      notes_.push_back(fmt::format("Did not use the feed's shapes: {}.", error.what()));
      return;
    }
    for (const auto& [id, places] : shapes)
      std::ranges::copy(std::views::values(places), std::back_inserter(feed_.shapes[id]));
  }

  static FeedTrip run_of(const FeedTrip& pattern, Seconds start) {
    std::string time = clock_time(start);
    std::erase(time, ':');
    FeedTrip run{pattern.name + "-" + time, "", pattern.calls, pattern.mode, pattern.shape};
    for (FeedCall& call : run.calls) {
      if (!call.depart) continue;
      *call.arrive += start - *pattern.calls[0].depart;
      *call.depart += start - *pattern.calls[0].depart;
    }
    return run;
  }

  std::filesystem::path path_;
  Notes& notes_;
  Tally remarks_;
  Feed feed_;
  std::unordered_map<std::string, StopRow> stops_;
  std::unordered_set<std::string> listed_trips_;        // of any day, by rail or not
  std::unordered_map<std::string, std::size_t> trips_;  // those in `feed_`
  std::size_t calls_ = 0;
};

}  // namespace

Feed read_feed(const std::filesystem::path& path, const std::string& date, Notes& notes) {
  return FeedReader(path, notes).read(date);
}

void refuse_feed_as_track(const std::filesystem::path& path) {
  std::optional<CsvReader> stops = find_table(path, "stops.txt");
  if (!stops) return;
  std::vector<double> latitudes;
  std::vector<double> longitudes;
  while (stops->next()) {
    const auto latitude = parse_number((*stops)[stops->find_column("stop_lat")]);
    const auto longitude = parse_number((*stops)[stops->find_column("stop_lon")]);
    if (!latitude || !longitude) continue;
    latitudes.push_back(*latitude);
    longitudes.push_back(*longitude);
  }
  constexpr double kMargin = 0.02;  // degrees
  const std::string area =
      latitudes.empty()
          ? ""
          : fmt::format(" for the box {:.2f},{:.2f},{:.2f},{:.2f} (south, west, north, east)",
                        std::ranges::min(latitudes) - kMargin, std::ranges::min(longitudes) - kMargin,
                        std::ranges::max(latitudes) + kMargin, std::ranges::max(longitudes) + kMargin);
  throw InputError(
      {path.string()},
      fmt::format(
          "this is a GTFS feed, and a feed has no track data: even its shapes do not show points, loops or "
          "speed limits. Get the track, such as an OpenStreetMap extract of the railways{}, and run: "
          "railmesh import TRACK.osm --timetable {} -o OUT.yaml",
          area, path.string()));
}

}  // namespace railmesh::importers
