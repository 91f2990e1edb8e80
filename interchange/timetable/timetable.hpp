#pragma once

#include "domain/scenario.hpp"
#include "interchange/gtfs/gtfs.hpp"
#include "interchange/line/layout.hpp"

namespace railmesh::importers {

// Fills in the scenario's network and trains. A feed does not say where its vehicles are kept, so the layout
// gains a portal wherever a trip begins or ends.
void build_with_timetable(Layout layout, const Feed& feed, Scenario& scenario, Notes& notes);

}  // namespace railmesh::importers
