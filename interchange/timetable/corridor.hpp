#pragma once

// Two stations in common do not put a trip on a line: a metro may call at both, by a way of its own.

#include "interchange/survey/stop_finder.hpp"
#include "interchange/timetable/trips.hpp"

namespace railmesh::importers {

class Corridor {
 public:
  Corridor(const Feed& feed, const Layout& layout);
  Corridor(const Corridor&) = delete;
  Corridor& operator=(const Corridor&) = delete;

  // Whether the trip keeps to the line from one of its calls to a later one, which lie `along` apart on it.
  // Any calls in between are at stops that the line does not have.
  bool follows(const FeedTrip& trip, std::size_t from, std::size_t to, Metres along);

 private:
  [[nodiscard]] bool stops_follow(std::span<const FeedCall> calls, Metres along) const;
  [[nodiscard]] bool shape_follows(const std::vector<Coordinate>& shape, Coordinate from,
                                   Coordinate to) const;

  const Feed& feed_;
  Survey track_;
  StopFinder finder_;
  bool is_mapped_;
  std::map<std::tuple<std::string, std::size_t, std::size_t>, bool> shapes_;  // by shape and two stops
};

}  // namespace railmesh::importers
