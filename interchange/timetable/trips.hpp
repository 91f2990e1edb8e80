#pragma once

// A feed's trips as runs along the layout.

#include "interchange/gtfs/gtfs.hpp"
#include "interchange/line/layout.hpp"

namespace railmesh::importers {

// A station or halt of the layout.
struct CallingPoint {
  std::string name;
  Metres chainage = 0;
  std::vector<std::size_t> pieces;
};
using Places = std::map<std::string, CallingPoint>;
Places places_of(const Layout& layout);

struct TripCall {
  const CallingPoint* place = nullptr;
  Seconds arrive = 0;
  Seconds depart = 0;
  bool timed = true;  // else the times are only interpolated
  bool passes = false;
};

struct Trip {
  std::string name;
  std::string block;
  std::vector<TripCall> calls;  // at least two

  [[nodiscard]] Seconds start() const { return calls.front().depart; }
  [[nodiscard]] Seconds end() const { return calls.back().arrive; }

  // On the way to this call from the one before.
  [[nodiscard]] Heading heading_to(std::size_t call) const {
    return calls[call].place->chainage >= calls[call - 1].place->chainage ? Heading::ab : Heading::ba;
  }
  [[nodiscard]] Heading first_heading() const { return heading_to(1); }
  [[nodiscard]] Heading last_heading() const { return heading_to(calls.size() - 1); }
};

// Gives each of the feed's stops the name that it has in the survey, to which it is added if need be. Returns
// the names of those that were added.
std::set<std::string> match_stops(Feed& feed, Survey& survey);

// Takes from the feed the trips of another kind of railway than the line, such as a metro beside a main line.
void drop_other_modes(Feed& feed, const Survey& survey, const Layout& layout, Notes& notes);

// Takes from the layout those of the added stops at which no trip on the line calls.
void drop_unserved_stops(const std::set<std::string>& added, const Feed& feed, Layout& layout, Notes& notes);

// The parts of the trips that run on the layout, in the order of their starts.
std::vector<Trip> trips_on(const Feed& feed, const Layout& layout, const Places& places, Notes& notes);

// The pieces from one place to the other, without reversing; empty if there is no way.
std::vector<std::size_t> way_between(const Layout& layout, const CallingPoint& from, const CallingPoint& to);

// Limits the length of the segments on which trips follow one another too closely for the whole track to be
// one.
void divide_for_headway(const std::vector<Trip>& trips, Layout& layout, Notes& notes);

// Names each pair of trips that the timetable has pass one another on single track.
void note_impossible_meetings(const std::vector<Trip>& trips, const Layout& layout, Notes& notes);

}  // namespace railmesh::importers
