#pragma once

// Track as a source describes it, whatever the format: rails that point any way, and the passages between
// their ends. Points, slips and diamonds are only patterns of passages.

#include <filesystem>
#include <map>
#include <set>

#include "formats/files.hpp"
#include "interchange/survey/notes.hpp"
#include "interchange/survey/rail.hpp"

namespace railmesh::importers {

inline constexpr std::size_t kMaxSourceBytes = 1024 * kMegabyte;  // of text, after unpacking
inline constexpr std::size_t kMaxRails = 2'000'000;
inline constexpr std::size_t kMaxLegs = 16;  // of one junction
inline constexpr Metres kLongestRail = 1e7;

// One end of a rail. It also stands for a run along that rail, entering by that end.
using End = std::size_t;
constexpr End start_of(std::size_t rail) {
  return 2 * rail;
}
constexpr End end_of(std::size_t rail) {
  return 2 * rail + 1;
}
constexpr std::size_t rail_of(End end) {
  return end / 2;
}
constexpr End other_end(End end) {
  return end ^ 1U;
}
constexpr bool is_start(End end) {
  return end % 2 == 0;
}

// A point's limit for one of its branches, which begins at this end.
struct BranchLimit {
  End branch = 0;
  Speed speed = 0;
  std::optional<Metres> length;
};

struct Survey {
  std::string file;
  std::string name;
  std::string credit;
  bool readable_names = false;  // the rails' names would make good ids

  std::vector<Rail> rails;
  std::vector<std::pair<End, End>> passages;    // a train can run from either to the other
  std::vector<std::pair<End, End>> same_place;  // with no passage, as at a diamond
  std::map<End, std::string> end_names;         // of the point or buffer stop there
  std::set<End> open_ends;                      // the railway goes on, but the source does not
  std::map<End, Metres> clearances;             // of the point there, where the source gives the figure
  Notes notes;

  // A reader leaves these for complete_survey().
  std::vector<BranchLimit> branch_limits;
  std::map<std::size_t, std::string> out_of_use;  // by rail: "disused", "planned" and so on
  Tally remarks;
};

// Puts the rails in order, applies the limits of points, and removes the track that is out of use. Throws
// InputError if none is left.
void complete_survey(Survey& survey);

}  // namespace railmesh::importers
