#pragma once

// The place that --from or --to names.

#include "interchange/survey/survey.hpp"

namespace railmesh::importers {

// For each rail that bears the name: where its stop is, or nothing if the name is the rail's own.
using Waypoint = std::map<std::size_t, std::optional<Metres>>;

// A station of that name, else a track of that name, else a station whose name contains it. Throws InputError
// unless that is one place.
Waypoint find_waypoint(const Survey& survey, const std::string& name);

}  // namespace railmesh::importers
