#pragma once

// XML becomes relations by its syntax alone. An element with attributes or child elements is a row of the
// table for its name. Its attributes, and its children that hold only text, are the columns. Children
// that can repeat get a table of their own.

#include "rules/text_table.hpp"

namespace railmesh::rules {

// The tables are named PREFIX_ELEMENT. `file` is for messages. Throws InputError.
std::vector<TextTable> xml_tables(std::string prefix, std::string text, const std::filesystem::path& file);

}  // namespace railmesh::rules
