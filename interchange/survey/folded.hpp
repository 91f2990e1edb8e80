#pragma once

#include <string>
#include <string_view>

namespace railmesh::importers {

// A name without case, accents, spaces or punctuation, so that two spellings of it compare equal. Letters
// that are not Latin stay as they are.
std::string folded(std::string_view name);

}  // namespace railmesh::importers
