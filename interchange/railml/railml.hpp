#pragma once

// What railML 2 and railML 3 have in common.

#include "interchange/survey/xml.hpp"

namespace railmesh::importers {

// The element's name, wherever its version keeps it; else its id.
std::string railml_name(pugi::xml_node node);

// From the Dublin Core metadata.
std::string railml_credit(pugi::xml_node root);

}  // namespace railmesh::importers
