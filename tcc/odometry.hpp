#pragma once

// Where the train's front is, as an interval along its journey.

#include "tcc/sequencer.hpp"

namespace railmesh::tcc {

// The front was within `head` when the odometer showed this.
struct Anchor {
  Interval head;
  Metres odometer = 0;
  bool operator==(const Anchor&) const = default;
};

class Odometry {
 public:
  explicit Odometry(const Anchor& anchor)
      : anchor_(anchor), odometer_(anchor.odometer), furthest_(anchor.odometer) {}

  // Returns false if the reading cannot be true of a train on this leg of its journey, or if the train has
  // rolled back so far that it may be on track that it has released.
  [[nodiscard]] bool update(const Config& config, const Leg& leg, const TrainReading& reading);

  // The front is known to be within `bounds` as well. Bounds that contradict the interval are ignored.
  void narrow(const Interval& bounds);

  // The old rear is the new front. `from` ends the old leg, and `to` starts the new one.
  void reverse(Metres from, Metres to, Metres train_length);

  // Whether the latest reading took it backwards, by more than the play in its couplings.
  [[nodiscard]] bool rolls_back() const { return rolls_back_; }

  [[nodiscard]] const Anchor& anchor() const { return anchor_; }
  [[nodiscard]] Interval head() const { return head_at(odometer_); }

  // What the odometer will show when the front may have reached a place, and when it certainly has.
  [[nodiscard]] Metres may_reach(Metres place) const;
  [[nodiscard]] Metres has_reached(Metres place) const;

 private:
  [[nodiscard]] Interval head_at(Metres odometer) const;
  bool sight(const Config& config, const Leg& leg, const BeaconSighting& sighting);

  Anchor anchor_;
  Metres odometer_;
  Metres furthest_;
  bool rolls_back_ = false;
  std::optional<BeaconSighting> undone_;  // the train has since rolled back over it
};

}  // namespace railmesh::tcc
