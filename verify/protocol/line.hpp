#pragma once

// The parts of a line, and the state of the whole as one number for each part.

#include "verify/protocol/box_model.hpp"
#include "verify/protocol/train_model.hpp"
#include "verify/search/state_store.hpp"

namespace railmesh::verify {

struct World {
  std::vector<Serial> parts;  // trains, then boxes, then channels
  Faults left;
  bool operator==(const World&) const = default;
};

// The scenario and the plan must outlive it.
class Line {
 public:
  // One train's channel to one box.
  struct Wire {
    TrainId train{};
    std::size_t slot = 0;
  };

  Line(const Scenario& whole, const Plan& planned, Numbering numbering = Numbering::order);

  World initial(const Faults& faults);

  [[nodiscard]] static std::size_t slot_of(TrainId train) { return index(train); }
  [[nodiscard]] std::size_t slot_of(BoxId box) const { return trains.size() + index(box); }
  [[nodiscard]] std::size_t slot_of(TrainId train, BoxId box) const;

  // Of every train that ever speaks to the box.
  [[nodiscard]] const std::vector<Wire>& wires(BoxId box) const { return wires_[box]; }

  [[nodiscard]] const TrainNode& at(const World& world, TrainId train) const {
    return trains[train][world.parts[slot_of(train)]];
  }
  [[nodiscard]] const BoxNode& at(const World& world, BoxId box) const {
    return boxes[box][world.parts[slot_of(box)]];
  }
  [[nodiscard]] const Position& place_of(const World& world, TrainId train) const {
    return trains[train].place_of(at(world, train));
  }

  // What the train now says to a box that it has a link to, as a place in that box's list.
  std::uint16_t content_of(const TrainNode& node, BoxId box);

  [[nodiscard]] Channel channel(const World& world, std::size_t slot) const;
  Serial add(const Channel& channel);

  [[nodiscard]] std::size_t bytes() const;

  // No part has more states than this, and no box hears or says more different things than that.
  [[nodiscard]] std::size_t most_states() const;
  [[nodiscard]] std::size_t most_contents() const;

  const Scenario& scenario;
  const Plan& plan;
  Table<TrainId, TrainModel> trains;
  Table<BoxId, BoxModel> boxes;

 private:
  Table<BoxId, std::vector<Wire>> wires_;
  std::size_t slots_;
  StateStore channels_{sizeof(Channel)};
};

}  // namespace railmesh::verify
