#pragma once

// What follows from where the signals stand: the entrances, and the track that each route runs over.

#include <map>
#include <optional>
#include <vector>

#include "domain/scenario.hpp"

namespace railmesh::layouts {

// A segment, as a train with this heading meets it.
struct HeadedSegment {
  SegmentId segment{};
  Heading heading = Heading::ab;
  auto operator<=>(const HeadedSegment&) const = default;
};

enum class RouteEnd : std::uint8_t { signal, portal, buffer };
constexpr auto names(RouteEnd /*unused*/) {
  return words("signal", "portal", "buffer");
}

struct RoutePath {
  Heading heading = Heading::ab;
  std::vector<SegmentId> segments;  // from the signal on, without the portal segment
  std::vector<PointEntry> points;   // each with the branch that the path takes
  RouteEnd end = RouteEnd::buffer;
  std::optional<SignalId> exit_signal;
  std::optional<SegmentId> portal_segment;
};

class Signalling {
 public:
  // The scenario must have an interlocking, and outlive this.
  explicit Signalling(const Scenario& layout);

  const Network& network;
  const Table<SignalId, Signal>& signals;
  const Table<RouteId, SignalRoute>& routes;

  [[nodiscard]] std::optional<SignalId> signal_between(SegmentId from, SegmentId to) const;
  [[nodiscard]] Heading heading_of(SignalId signal) const;

  // A trailing point leads on however it lies, so a wrong one shows only in the search. At a facing point
  // that the route does not name, the path takes the branch that is in `clear`.
  [[nodiscard]] RoutePath path_of(RouteId route) const;

  // Whether a train that stands at a buffer stop meets a signal on its way back, before any point.
  [[nodiscard]] bool may_reverse(HeadedSegment at_buffer) const;

 private:
  [[nodiscard]] SegmentId branch_taken(const SignalRoute& route, HeadedSegment from) const;

  std::map<std::pair<SegmentId, SegmentId>, SignalId> between_;
};

// The portal segments by which trains may come in.
std::vector<HeadedSegment> entrances(const Network& network);

inline BoxId box_ahead(const Network& network, HeadedSegment place) {
  return network[place.segment].exit(place.heading);
}

// Two segments before a facing point, and none before a buffer stop or a portal.
inline const std::vector<SegmentId>& segments_ahead(const Network& network, HeadedSegment place) {
  return network[box_ahead(network, place)].beyond(place.heading);
}

inline bool leads_out(const Network& network, HeadedSegment place) {
  return network[box_ahead(network, place)].shape() == Shape::open_end;
}

// The segment that a column of the control table gives for a point.
std::optional<SegmentId> entry_for(const std::vector<PointEntry>& column, BoxId point);

}  // namespace railmesh::layouts
