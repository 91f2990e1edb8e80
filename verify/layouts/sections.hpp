#pragma once

// Ways to make a layout smaller before it is searched, none of which changes the answer.

#include "verify/layouts/signalling.hpp"

namespace railmesh::layouts {

enum class SectionId : std::uint32_t {};

// A run of plain track that the interlocking cannot tell apart: no signal or point within it, the same
// `clear` lists throughout, and no release after its first segment. Two trains in one section can always
// collide, so the search need only know which sections are occupied.
struct Section {
  std::vector<SegmentId> segments;  // from A to B

  // An entrance that is in no `clear`. A train that waits there changes nothing that its going would not, so
  // the search lets one enter only when it can go on, and then has it go on at once.
  bool is_prompt_entrance = false;

  [[nodiscard]] SegmentId first(Heading heading) const {
    return heading == Heading::ab ? segments.front() : segments.back();
  }
  [[nodiscard]] SegmentId last(Heading heading) const { return first(opposite(heading)); }
};

struct Sections {
  Table<SectionId, Section> all;
  Table<SegmentId, SectionId> of;
};

// Without `reduce`, each segment is a section of its own and no entrance is prompt.
Sections make_sections(const Signalling& layout, bool reduce);

// A part of a layout that neither track nor control table ties to the rest, such as one line of a double
// track. Searched apart, the parts' states add up and do not multiply.
struct Area {
  std::vector<SectionId> sections;
  std::vector<HeadedSegment> entrances;
  std::vector<RouteId> routes;
};

std::vector<Area> independent_areas(const Signalling& layout, const Sections& sections);

}  // namespace railmesh::layouts
