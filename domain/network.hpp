#pragma once

// The track: segments, and the boxes at their ends and across them.

#include <optional>
#include <string>
#include <vector>

#include "domain/box_kind.hpp"
#include "domain/errors.hpp"
#include "domain/ids.hpp"
#include "domain/names.hpp"
#include "domain/units.hpp"

namespace railmesh {

enum class Heading : std::uint8_t { ab, ba };
constexpr auto names(Heading /*unused*/) {
  return words("ab", "ba");
}
constexpr Heading opposite(Heading heading) {
  return heading == Heading::ab ? Heading::ba : Heading::ab;
}

// A set of headings: those that a segment allows, or those that a train reserves it for.
enum class Direction : std::uint8_t { none, ab, ba, both };
constexpr auto names(Direction /*unused*/) {
  return words("none", "ab", "ba", "both");
}
constexpr Direction only(Heading heading) {
  return heading == Heading::ab ? Direction::ab : Direction::ba;
}
constexpr Direction operator|(Direction left, Direction right) {
  return static_cast<Direction>(index(left) | index(right));
}
constexpr Direction operator&(Direction left, Direction right) {
  return static_cast<Direction>(index(left) & index(right));
}
constexpr bool covers(Direction whole, Direction part) {
  return (whole & part) == part;
}
constexpr bool allows(Direction direction, Heading heading) {
  return covers(direction, only(heading));
}

// One of the ways through a box: a branch of a point, or a track of a level crossing. Other boxes have
// only way 0. Each way has its own sensor.
using Way = Index<struct WayOfBox, std::uint8_t>;
inline constexpr std::size_t kMaxWays = 8;
template <typename T>
using PerWay = FixedTable<Way, T, kMaxWays>;

// One of the segments that end at a box, counted over its A side and then its B side.
using Track = Index<struct TrackOfBox, std::uint8_t>;
inline constexpr std::size_t kMaxTracks = 3;
template <typename T>
using PerTrack = FixedTable<Track, T, kMaxTracks>;

struct Coordinate {
  double latitude = 0;  // degrees, WGS 84
  double longitude = 0;
  bool operator==(const Coordinate&) const = default;
};

struct Halt {
  std::string name;
  Metres at = 0;  // from the A end
};

// Where a level crossing meets one segment.
struct Road {
  BoxId box{};
  Way way{};
  Metres at = 0;  // from the A end
};

// Next to a point, trains on its two branches are too close to pass each other. They are clear from the
// *fouling point* on. This is what lies before that, at one end of a segment.
struct Fouling {
  BoxId point{};
  Way branch{};
  Metres length = 0;  // from that end. It may be more than the segment's own
};

struct Segment {
  std::string name;
  Metres length = 0;
  Speed speed = from_kmh(80);
  Gradient gradient = 0;  // rising towards B
  Direction direction = Direction::both;
  std::string station;  // empty on the open line
  std::vector<Halt> halts;
  std::vector<Coordinate> coordinates;  // from A to B; empty if unknown
  std::vector<TrainId> order;           // the trains that must take it in this order, one entry a visit
  Source source;

  // Filled in by connect().
  BoxId a_box{};
  BoxId b_box{};
  std::vector<Road> roads;  // from A to B
  std::uint32_t rank = 0;   // rises along every path from A to B
  std::vector<Fouling> fouling_at_a;
  std::vector<Fouling> fouling_at_b;

  [[nodiscard]] BoxId entry(Heading heading) const { return heading == Heading::ab ? a_box : b_box; }
  [[nodiscard]] BoxId exit(Heading heading) const { return entry(opposite(heading)); }
  [[nodiscard]] const std::vector<Fouling>& fouling_at_entry(Heading heading) const {
    return heading == Heading::ab ? fouling_at_a : fouling_at_b;
  }
  [[nodiscard]] const std::vector<Fouling>& fouling_at_exit(Heading heading) const {
    return fouling_at_entry(opposite(heading));
  }

  // Between these a train is clear of the points at both ends, in metres from where it enters.
  [[nodiscard]] Metres clear_from(Heading heading) const;
  [[nodiscard]] Metres clear_to(Heading heading) const { return length - clear_from(opposite(heading)); }

  [[nodiscard]] Gradient rise(Heading heading) const { return heading == Heading::ab ? gradient : -gradient; }

  // Turns metres from the A end into metres from where a train with this heading enters, and back.
  [[nodiscard]] Metres along(Heading heading, Metres at) const {
    return heading == Heading::ab ? at : length - at;
  }
};

struct Across {
  SegmentId segment{};
  Metres at = 0;  // from the A end
};

// While a train passes this point on `way`, another point must be locked lying `lies`.
struct Flank {
  Way way{};
  BoxId point{};
  Way lies{};
};

struct Box {
  std::string name;
  BoxKind kind = BoxKind::boundary;
  std::vector<SegmentId> a;  // the segments on the box's A side: their B ends are here
  std::vector<SegmentId> b;
  std::vector<Across> across;
  std::vector<Flank> flanks;
  Source source;
  Metres clearance = 0;  // of a point: along each branch to the fouling point

  [[nodiscard]] Shape shape() const { return description_of(kind)->shape; }
  [[nodiscard]] Mechanism mechanism() const { return description_of(kind)->mechanism; }
  [[nodiscard]] bool has_controller() const { return description_of(kind)->has_controller; }
  [[nodiscard]] const std::vector<SegmentId>& branches() const { return a.size() > b.size() ? a : b; }
  [[nodiscard]] const std::vector<SegmentId>& beyond(Heading heading) const {
    return heading == Heading::ab ? b : a;
  }
  [[nodiscard]] std::size_t ways() const;
  [[nodiscard]] std::size_t tracks() const { return a.size() + b.size(); }
  [[nodiscard]] SegmentId segment_of(Track track) const {
    return track < a.size() ? a[track] : b[index(track) - a.size()];
  }
  [[nodiscard]] std::optional<Track> track_of(SegmentId segment) const;

  // The way that joins two segments that meet here. Over a level crossing they are one and the same.
  [[nodiscard]] Way way_between(SegmentId one, SegmentId other) const;
};

struct Network {
  Table<SegmentId, Segment> segments;
  Table<BoxId, Box> boxes;

  const Segment& operator[](SegmentId id) const { return segments[id]; }
  const Box& operator[](BoxId id) const { return boxes[id]; }

  // The boxes that record a segment's reservations, the A side first. A buffer stop records nothing.
  [[nodiscard]] std::vector<BoxId> end_boxes(SegmentId segment) const;
};

// Joins the segments to their boxes. Throws InputError unless the network is simple: every box has the
// segments that its kind needs, every segment has one box at each end, and no path leads back to its start.
void connect(Network& network);

}  // namespace railmesh
