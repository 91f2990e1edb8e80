#pragma once

// What `verify` does alike for every kind of file.

#include <functional>
#include <string>

#include "verify/search/search.hpp"

namespace railmesh::cli {

struct SearchArguments {
  std::string file;
  bool json = false;
  std::string report;
  std::string save;
  std::string replay;
  std::size_t megabytes = 3584;  // leaves room below 4 GiB for the rest of the program
};

// With the memory that was asked for, and with progress shown if there is a terminal.
verify::Limits limits_for(const SearchArguments& arguments, verify::Limits limits);

// Throws InputError if this file cannot take `what`, or if an input would be lost.
using OutputCheck = std::function<void(const std::string& output, std::string_view what)>;

void check_outputs(const SearchArguments& arguments, const OutputCheck& check);

// Returns the file, or nothing if the story was not saved.
std::string save_story(const SearchArguments& arguments, const OutputCheck& check, std::string_view text);

// "nothing is proved, since the search hit --max-states"
std::string nothing_proved(verify::Limit limit);

void print_search_summary(Verdict verdict, std::string_view conclusion, const verify::Extent& extent,
                          std::string_view bounds, std::string_view story_file);

}  // namespace railmesh::cli
