#pragma once

#include "interchange/survey/survey.hpp"

namespace railmesh::importers {

// The text is UTF-8.
Survey read_railml2(const std::string& text, const std::string& file);
Survey read_railml3(const std::string& text, const std::string& file);

}  // namespace railmesh::importers
