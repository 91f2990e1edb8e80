#pragma once

// Which of a feed's trips are run by one train.

#include "interchange/timetable/trips.hpp"

namespace railmesh::importers {

// The trips that one train runs, in turn.
using Duty = std::vector<const Trip*>;

// A train goes on with a trip from where its last one ended, if the feed says so or it plausibly could.
std::vector<Duty> duties_with_turn_rounds(const std::vector<Trip>& trips);

std::vector<Duty> duties_of_one_trip(const std::vector<Trip>& trips);

}  // namespace railmesh::importers
