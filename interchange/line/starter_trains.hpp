#pragma once

// Trains for a line that came without any.

#include "domain/scenario.hpp"
#include "interchange/survey/notes.hpp"

namespace railmesh::importers {

// Sets the scenario's one train type and its overlap: the largest that suit the stations and loops.
void choose_train_type(Scenario& scenario);

// Two opposing trains if the planner finds that they cannot deadlock, else one.
void add_starter_trains(Scenario& scenario, Notes& notes);

}  // namespace railmesh::importers
