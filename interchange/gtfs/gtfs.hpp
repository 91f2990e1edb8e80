#pragma once

// One day's rail trips from a GTFS feed.

#include "interchange/survey/survey.hpp"

namespace railmesh::importers {

struct FeedStop {
  std::string name;
  std::optional<Coordinate> place;
  bool on_track = false;  // of the track data, once it has been matched
};

struct FeedCall {
  std::size_t stop = 0;
  std::optional<Seconds> arrive;  // a feed may leave out the times between its timing points
  std::optional<Seconds> depart;
  bool passes = false;  // it neither picks up nor sets down
};

struct FeedTrip {
  std::string name;
  std::string block;  // trips of one block are run by one vehicle
  std::vector<FeedCall> calls;
  Mode mode = Mode::train;
  std::string shape;
};

struct Feed {
  std::string file;
  std::string credit;
  std::string date;
  std::vector<FeedStop> stops;  // those of the trips; a station stands for its platforms
  std::vector<FeedTrip> trips;
  std::map<std::string, std::vector<Coordinate>> shapes;  // those of the trips
};

// From a zip archive or a folder. `date` is 2024-05-31 or 20240531; if empty, the first of the busiest days.
Feed read_feed(const std::filesystem::path& path, const std::string& date, Notes& notes);

// For a feed that is given in place of track data: says what else is needed. Returns if it is no feed.
void refuse_feed_as_track(const std::filesystem::path& path);

}  // namespace railmesh::importers
