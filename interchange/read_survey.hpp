#pragma once

#include "interchange/survey/survey.hpp"

namespace railmesh::importers {

// Tells the format from the content.
Survey read_survey(const std::filesystem::path& file);

}  // namespace railmesh::importers
