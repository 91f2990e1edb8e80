#pragma once

// Who gets what at a box, and when it is given up: the rules on which safety rests.

#include "switchbox/core.hpp"

namespace railmesh::switchbox {

struct Hindrance {
  Obstacle obstacle = Obstacle::none;
  std::optional<TrainId> blocker;
  explicit operator bool() const { return obstacle != Obstacle::none; }
};

const Record* find_record(const Durable& durable, TrainId train);

// Makes an idle one if there is none.
Record& record_of(Durable& durable, TrainId train);

// Whether the box has the tracks and ways that these claims name.
bool well_formed(const Config& config, const Claims& claims);

// Whether two trains could not hold these together.
bool conflict(const Config& config, const Claims& one, const Claims& other);

// Frees what the record's train no longer wants, without asking the sensor.
void give_up_unwanted(Record& record);

// Frees what may be freed, then grants what may be granted. Returns whether anything changed.
bool serve(const Config& config, State& state);

// The first thing that keeps the record from all that it wants.
Hindrance hindrance(const Config& config, const State& state, const Record& record);

}  // namespace railmesh::switchbox
