#include "interchange/line/waypoint.hpp"

#include <fmt/format.h>

#include <functional>

#include "formats/text.hpp"
#include "interchange/survey/folded.hpp"

namespace railmesh::importers {
namespace {

using StopNames = std::vector<std::string_view>;

StopNames stop_names_of(const Survey& survey) {
  std::set<std::string_view> names;
  for (const Rail& rail : survey.rails) {
    for (const Mark& stop : rail.stops) names.insert(stop.name);
  }
  return {names.begin(), names.end()};
}

template <typename Matches>
StopNames names_that(StopNames names, Matches matches) {
  std::erase_if(names, std::not_fn(matches));
  return names;
}

Waypoint at_stop(const Survey& survey, std::string_view name) {
  Waypoint waypoint;
  for (std::size_t rail = 0; rail < survey.rails.size(); ++rail) {
    for (const Mark& stop : survey.rails[rail].stops) {
      if (stop.name == name) waypoint.emplace(rail, stop.at);
    }
  }
  return waypoint;
}

Waypoint on_track(const Survey& survey, std::string_view folded_name) {
  Waypoint waypoint;
  for (std::size_t rail = 0; rail < survey.rails.size(); ++rail) {
    if (folded(survey.rails[rail].name) == folded_name) waypoint.emplace(rail, std::nullopt);
  }
  return waypoint;
}

}  // namespace

Waypoint find_waypoint(const Survey& survey, const std::string& name) {
  const StopNames stops = stop_names_of(survey);
  if (contains(stops, name)) return at_stop(survey, name);

  const std::string wanted = folded(name);
  StopNames meant = names_that(stops, [&](std::string_view stop) { return folded(stop) == wanted; });
  if (meant.empty()) {
    if (Waypoint track = on_track(survey, wanted); !track.empty()) return track;
    meant = names_that(stops,
                       [&](std::string_view stop) { return folded(stop).find(wanted) != std::string::npos; });
  }
  if (meant.size() == 1) return at_stop(survey, meant.front());

  if (meant.size() > 1) {
    throw InputError({survey.file}, fmt::format("more than one station is called {}; use one of: {}",
                                                in_quotes(name), fmt::join(meant, ", ")));
  }
  const std::string remedy = stops.empty()
                                 ? fmt::format("the file has no stations, so name a track such as {}",
                                               in_quotes(survey.rails.front().name))
                                 : suggestion(name, stops);
  throw InputError({survey.file}, fmt::format("no station is called {}; {}", in_quotes(name), remedy));
}

}  // namespace railmesh::importers
