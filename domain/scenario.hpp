#pragma once

// A line, its trains, and what befalls them.

#include <optional>
#include <string>
#include <vector>

#include "domain/fault.hpp"
#include "domain/instruction.hpp"
#include "domain/interlocking.hpp"
#include "domain/network.hpp"
#include "domain/train.hpp"

namespace railmesh {

struct Settings {
  Metres overlap = 50;
  Seconds dwell = 30;
  Seconds point_throw = 6;
  Seconds operator_delay = 300;
  Seconds confirmation = 60;  // a reply confirms a lock for this long from the time that it echoes
};

struct RadioQuality {
  Seconds latency = 0.25;  // one way
  Seconds jitter = 0.1;    // up to this much more
  double loss = 0;
  double duplicate = 0;
};

struct Scenario {
  std::string name;
  std::string credit;  // whose data this is
  std::optional<Seconds> until;
  std::optional<std::uint64_t> seed;  // used where the command line gives none

  // Every train must finish, however long after `until`; a repeating one must reach a further stop.
  bool must_finish = false;

  Settings settings;
  RadioQuality radio;
  Network network;
  Table<TrainTypeId, TrainType> train_types;
  Table<TrainId, Train> trains;
  std::vector<Fault> faults;
  std::vector<ScriptedInstruction> commands;
  std::optional<Interlocking> interlocking;
  Source source;
  std::vector<std::string> warnings;  // of probable slips in its files, each with the file and line

  const Segment& operator[](SegmentId id) const { return network[id]; }
  const Box& operator[](BoxId id) const { return network[id]; }
  const Train& operator[](TrainId id) const { return trains[id]; }
  [[nodiscard]] const TrainType& type_of(TrainId id) const { return train_types[trains[id].type]; }

  [[nodiscard]] const std::string& name_of(NodeId node) const {
    return std::visit([this](auto id) -> const std::string& { return (*this)[id].name; }, node);
  }

  [[nodiscard]] const std::string& name_of_target(Target target) const {
    return std::visit([this](auto id) -> const std::string& { return (*this)[id].name; }, target);
  }

  // Every controller: the boxes that have one, then the trains.
  [[nodiscard]] std::vector<NodeId> nodes() const {
    std::vector<NodeId> all;
    for (const BoxId box : network.boxes.ids()) {
      if (network[box].has_controller()) all.emplace_back(box);
    }
    for (const TrainId train : trains.ids()) all.emplace_back(train);
    return all;
  }
};

}  // namespace railmesh
