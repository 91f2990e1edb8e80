#pragma once

// Where a train is on the track, and what it runs over.

#include <deque>
#include <vector>

#include "simulator/world/trackside.hpp"

namespace railmesh::simulator {

struct Placement {
  SegmentId segment{};
  Heading heading = Heading::ab;
  Metres along = 0;      // of the front, from where it entered the segment
  bool outside = false;  // it has yet to come in by the portal there
};

// What running a little way has brought about.
struct Passing {
  bool shows = false;  // in a trace
  std::optional<BeaconId> beacon;
  std::vector<BoxId> sensed;
};

class Body {
 public:
  enum class Presence : std::uint8_t { outside, on_line, gone, wrecked };

  Body(const Surroundings& surroundings, std::deque<Trackside>& boxes, Metres length,
       const Placement& placement);

  // Covers the sensors that a train on the line stands on at the start.
  void settle();
  void enter(Passing& passing);
  void reverse();
  void lift_off(Passing& passing);

  // No further than to_next_mark().
  void run(Metres distance);
  [[nodiscard]] Metres to_next_mark() const;
  void pass_marks(Passing& passing);

  [[nodiscard]] Presence presence() const { return presence_; }
  [[nodiscard]] const std::vector<SegmentId>& segments() const { return segments_; }  // rear to front
  [[nodiscard]] const Segment& front() const { return surroundings_.scenario[segments_.back()]; }
  [[nodiscard]] Heading heading() const { return heading_; }
  [[nodiscard]] Metres along() const { return along_; }

 private:
  // A sensor under the train.
  struct Cover {
    BoxId box{};
    Way way{};
    Heading entered = Heading::ab;
    Metres left = 0;  // to run until the rear is off it
  };

  [[nodiscard]] const Road* next_road() const;
  [[nodiscard]] Metres place_of(const Road& road) const { return front().along(heading_, road.at); }
  [[nodiscard]] Metres end_mark() const;
  void look_ahead();
  void cover(BoxId box, Way way, Metres left);
  void uncover(const Cover& cover, Passing& passing);
  void pass_end(Passing& passing);

  const Surroundings& surroundings_;
  std::deque<Trackside>& boxes_;
  Metres length_;
  Presence presence_;
  std::vector<SegmentId> segments_;
  Heading heading_;
  Metres along_;
  bool past_end_ = false;  // the front is through a portal or a buffer stop
  std::vector<Cover> covers_;
  std::span<const Beacon> beacons_ahead_;  // on the front segment
  std::size_t roads_passed_ = 0;
  std::vector<Metres> fouling_ahead_;  // fouling points on the front segment, the nearest last
  std::vector<Metres> fouling_under_;  // to run until the rear passes each
};

}  // namespace railmesh::simulator
