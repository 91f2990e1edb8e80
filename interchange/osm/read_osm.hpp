#pragma once

#include "interchange/survey/survey.hpp"

namespace railmesh::importers {

// The text is UTF-8.
Survey read_osm_xml(const std::string& text, const std::string& file);
Survey read_osm_pbf(const std::filesystem::path& file);

}  // namespace railmesh::importers
