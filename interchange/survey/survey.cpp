#include "interchange/survey/survey.hpp"

#include <fmt/format.h>

namespace railmesh::importers {
namespace {

constexpr Metres kUsualPointLength = 40;

// A limit goes on over as many rails as it takes, since some have no length.
void apply_branch_limits(Survey& survey) {
  if (survey.branch_limits.empty()) return;
  std::multimap<End, End> beyond;
  for (const auto& [one, other] : survey.passages) beyond.insert({{one, other}, {other, one}});
  for (const BranchLimit& limit : survey.branch_limits) {
    std::set<End> seen;
    for (std::vector waiting{std::pair(limit.branch, limit.length.value_or(kUsualPointLength))};
         !waiting.empty();) {
      const auto [end, left] = waiting.back();
      waiting.pop_back();
      if (!seen.insert(end).second) continue;
      Rail& rail = survey.rails[rail_of(end)];
      const Metres here = std::min(left, rail.length);
      const Metres from = is_start(end) ? 0 : rail.length - here;
      add_limit(rail, {from, from + here, limit.speed});
      if (here == left) continue;
      for (auto [next, last] = beyond.equal_range(other_end(end)); next != last; ++next)
        waiting.emplace_back(next->second, left - here);
    }
  }
}

Notes notes_on_track_out_of_use(const Survey& survey) {
  struct Lot {
    Metres length = 0;
    std::set<std::string> names;
  };
  std::map<std::string, Lot> by_state;
  for (const auto& [rail, state] : survey.out_of_use) {
    by_state[state].length += survey.rails[rail].length;
    by_state[state].names.insert(survey.rails[rail].name);
  }
  Notes notes;
  for (const auto& [state, lot] : by_state) {
    notes.push_back(fmt::format("Left out {:.0f} m of {} track: {}.", lot.length, state,
                                listed({lot.names.begin(), lot.names.end()})));
  }
  return notes;
}

void remove_track_out_of_use(Survey& survey) {
  if (survey.out_of_use.empty()) return;
  std::vector<std::size_t> numbers;
  std::vector<Rail> kept;
  for (std::size_t rail = 0; rail < survey.rails.size(); ++rail) {
    numbers.push_back(kept.size());
    if (!survey.out_of_use.contains(rail)) kept.push_back(std::move(survey.rails[rail]));
  }
  survey.rails = std::move(kept);
  const auto is_gone = [&](End end) { return survey.out_of_use.contains(rail_of(end)); };
  const auto renumbered = [&](End end) { return start_of(numbers[rail_of(end)]) + end % 2; };
  for (auto* pairs : {&survey.passages, &survey.same_place}) {
    std::erase_if(*pairs, [&](const auto& pair) { return is_gone(pair.first) || is_gone(pair.second); });
    for (auto& pair : *pairs) pair = {renumbered(pair.first), renumbered(pair.second)};
  }
  const auto renumber_keys = [&](auto& by_end) {
    for (const auto& [end, value] : std::exchange(by_end, {})) {
      if (!is_gone(end)) by_end.emplace(renumbered(end), value);
    }
  };
  renumber_keys(survey.end_names);
  renumber_keys(survey.clearances);
  for (const End end : std::exchange(survey.open_ends, {})) {
    if (!is_gone(end)) survey.open_ends.insert(renumbered(end));
  }
}

}  // namespace

void complete_survey(Survey& survey) {
  for (Rail& rail : survey.rails) put_in_order(rail, survey.remarks);
  apply_branch_limits(survey);
  const Notes gone = notes_on_track_out_of_use(survey);
  remove_track_out_of_use(survey);
  if (survey.rails.empty()) {
    throw InputError({survey.file},
                     gone.empty()
                         ? "there is no railway track in this file; check the extract"
                         : fmt::format("no track in this file is in use. {} To import it all the same, "
                                       "mark it as in use in a copy of the file",
                                       fmt::join(gone, " ")));
  }
  survey.notes.insert(survey.notes.end(), gone.begin(), gone.end());
  std::exchange(survey.remarks, {}).add_to(survey.notes);
  survey.branch_limits.clear();
  survey.out_of_use.clear();
}

}  // namespace railmesh::importers
