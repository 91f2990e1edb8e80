#include "interchange/survey/notes.hpp"

#include <fmt/format.h>

#include <span>

namespace railmesh::importers {

std::string listed(const std::vector<std::string>& names) {
  constexpr std::size_t kMostNames = 30;
  if (names.size() <= kMostNames) return fmt::format("{}", fmt::join(names, ", "));
  return fmt::format("{} and {} more", fmt::join(std::span(names).first(kMostNames), ", "),
                     names.size() - kMostNames);
}

void note_names(Notes& notes, std::string_view sentence, const std::vector<std::string>& names) {
  if (!names.empty()) notes.push_back(fmt::format("{} ({}): {}.", sentence, names.size(), listed(names)));
}

void Tally::add_to(Notes& notes) const {
  for (const auto& [sentence, names] : names_) note_names(notes, sentence, names);
}

}  // namespace railmesh::importers
