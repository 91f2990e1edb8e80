#pragma once

// What railML 2 and railML 3 have in common.

#include <set>

#include "interchange/survey/survey.hpp"
#include "interchange/survey/xml.hpp"

namespace railmesh::importers {

// The element's name, wherever its version keeps it; else its id.
std::string railml_name(pugi::xml_node node);

// From the Dublin Core metadata.
std::string railml_credit(pugi::xml_node root);

bool is_true(pugi::xml_node node, std::string_view attribute);

// "closed", "planned" and so on, if this <state> or <elementState> says that its element is not in use. Else
// empty.
std::string state_out_of_use(pugi::xml_node state);

// Whether a state or a speed profile holds only on some days, or until some time.
bool is_for_a_time(pugi::xml_node node);

// "30 km/h of SPEED-ID", for a note.
std::string limit_text(pugi::xml_node node, Speed speed);

inline constexpr const char* kTemporaryLimits =
    R"(Left out temporary limits; order each with "do: limit" while it holds)";
inline constexpr const char* kClosedForATime =
    R"(Kept track that is out of use only for a time; order "do: block" while it is)";

// Names every element of the infrastructure that has a speed or a gradient, or is a level crossing, and that
// is not among those that the reader has dealt with.
void remark_unread(pugi::xml_node root, const std::set<pugi::xml_node>& dealt_with, Tally& remarks);

}  // namespace railmesh::importers
