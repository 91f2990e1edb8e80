#pragma once

#include <fmt/core.h>

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace railmesh::importers {

// What was assumed or left out, a sentence each.
using Notes = std::vector<std::string>;

// "1 point", "3 points".
inline std::string counted(std::size_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

// "a, b, c and 40 more".
std::string listed(const std::vector<std::string>& names);

// "SENTENCE (3): a, b, c.", unless there are no names.
void note_names(Notes& notes, std::string_view sentence, const std::vector<std::string>& names);

// Gathers the things of which the same is to be said, so that a thousand of them make one note.
class Tally {
 public:
  void add(const std::string& sentence, std::string name) { names_[sentence].push_back(std::move(name)); }
  void add_to(Notes& notes) const;

 private:
  std::map<std::string, std::vector<std::string>> names_;
};

}  // namespace railmesh::importers
