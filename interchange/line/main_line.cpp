// Chooses the line that everything else is joined to.

#include <fmt/format.h>

#include "formats/text.hpp"
#include "interchange/line/selection.hpp"
#include "interchange/line/waypoint.hpp"

namespace railmesh::importers {
namespace {

using Next = Search::Next;

constexpr std::size_t kMostStartsTried = 32;  // for each connected network
constexpr Metres kLookPastStation = 20'000;   // far enough to find where a second track rejoins

// Selects the runs as a continuation of the line, up to where they would meet it again.
void extend_line(const TrackGraph& graph, const std::vector<End>& runs, Heading heading,
                 Selection& selection) {
  if (runs.empty()) return;
  std::optional<Metres>& start = selection.junctions[graph.junction(runs.front())];
  start = start.value_or(0);
  Metres chainage = *start;
  std::vector<End> added;
  for (const End run : runs) {
    const End exit = other_end(run);
    const End a_end = heading == Heading::ab ? run : exit;
    selection.a_ends[rail_of(run)] = a_end;
    added.push_back(a_end);
    selection.chainage[run] = chainage;
    chainage += (heading == Heading::ab ? 1 : -1) * chainage_over(graph.rail(run));
    selection.chainage[exit] = chainage;
    if (selection.junctions[graph.junction(exit)]) {
      selection.cut[exit] = true;
      break;
    }
    selection.junctions[graph.junction(exit)] = chainage;
  }
  if (heading == Heading::ba) std::ranges::reverse(added);
  selection.line.insert(heading == Heading::ab ? selection.line.end() : selection.line.begin(), added.begin(),
                        added.end());
}

struct Candidate {
  std::vector<End> runs;
  Metres worth = -1;
};

// Whether the way to this run has already passed the junction that it ends at, as over a diamond.
bool crosses_itself(const TrackGraph& graph, const Search& search, End run) {
  const std::size_t junction = graph.junction(other_end(run));
  const auto left_by = [&](End leg) {
    return search.has_visited(leg) && !contains(graph.beyond(other_end(run)), leg);
  };
  if (graph.legs(junction).size() < 4 || std::ranges::none_of(graph.legs(junction), left_by)) return false;
  return std::ranges::any_of(search.path_to(run),
                             [&](End earlier) { return graph.junction(earlier) == junction; });
}

// By the most direct way, and never back along a rail.
Candidate farthest_from(const TrackGraph& graph, Search& search, std::span<const End> starts,
                        const Selection& taken, Metres limit = kInfinity) {
  End farthest = kNoEnd;
  search.run(starts, [&](End run) {
    if (taken.has(run) || search.has_visited(other_end(run))) return Next::not_this_way;
    if (farthest == kNoEnd || search.worth_to(run) > search.worth_to(farthest)) farthest = run;
    return search.length_to(run) < limit && !crosses_itself(graph, search, run) ? Next::go_on
                                                                                : Next::not_this_way;
  });
  return farthest == kNoEnd ? Candidate{} : Candidate{search.path_to(farthest), search.worth_to(farthest)};
}

struct ConnectedPart {
  Metres length = 0;
  std::vector<End> dead_ends;
};

ConnectedPart part_connected_to(const TrackGraph& graph, std::size_t first, std::vector<bool>& seen) {
  ConnectedPart part;
  std::vector<std::size_t> waiting{first};
  seen[first] = true;
  while (!waiting.empty()) {
    const std::size_t rail = waiting.back();
    waiting.pop_back();
    part.length += graph.survey.rails[rail].length;
    for (const End end : {start_of(rail), end_of(rail)}) {
      if (graph.beyond(end).empty()) part.dead_ends.push_back(end);
      for (const End next : graph.beyond(end)) {
        if (!seen[rail_of(next)]) waiting.push_back(rail_of(next));
        seen[rail_of(next)] = true;
      }
    }
  }
  return part;
}

// So that most of the line points the way that the source has it.
void follow_source_direction(const TrackGraph& graph, std::vector<End>& runs) {
  Metres along = 0;
  for (const End run : runs) along += is_start(run) ? graph.rail(run).length : -graph.rail(run).length;
  if (along >= 0 || !graph.beyond(other_end(runs.back())).empty()) return;
  std::ranges::reverse(runs);
  std::ranges::transform(runs, runs.begin(), other_end);
}

[[noreturn]] void refuse_ring(const TrackGraph& graph, const std::vector<End>& runs) {
  constexpr std::size_t kMostNamed = 6;
  std::vector<std::string> stops;
  std::vector<std::string> tracks;
  const auto add = [](std::vector<std::string>& names, const std::string& name) {
    if (names.size() < kMostNamed && !contains(names, name)) names.push_back(name);
  };
  for (const End run : runs) {
    add(tracks, graph.rail(run).name);
    for (const Mark& stop : graph.rail(run).stops) add(stops, stop.name);
  }
  const std::vector<std::string>& places = stops.size() >= 2 ? stops : tracks;
  throw InputError({graph.survey.file},
                   fmt::format("the track through {} forms a ring with no end, and a line needs an A end and "
                               "a B end; cut one out with --from {} --to {}",
                               fmt::join(places, ", "), in_quotes(places.front()), in_quotes(places.back())));
}

std::vector<End> path_between(Search& search, const Waypoint& from, const Waypoint& to) {
  std::vector<End> starts;
  for (const auto& [rail, at] : from) {
    if (const auto both = to.find(rail); both != to.end())
      return {at <= both->second ? start_of(rail) : end_of(rail)};
    starts.insert(starts.end(), {start_of(rail), end_of(rail)});
  }
  std::vector<End> path;
  search.run(starts, [&](End run) {
    if (!to.contains(rail_of(run))) return Next::go_on;
    path = search.path_to(run);
    return Next::stop;
  });
  return path;
}

}  // namespace

Selection select_longest_line(const TrackGraph& graph, bool in_largest_part) {
  Selection selection(graph);
  Search search(graph);
  Candidate best;
  std::pair<Metres, Metres> best_merit{-1, -1};
  bool best_is_ring = false;
  std::vector<bool> seen(graph.survey.rails.size());
  for (std::size_t rail = 0; rail < seen.size(); ++rail) {
    if (seen[rail]) continue;
    const ConnectedPart part = part_connected_to(graph, rail, seen);
    const std::vector<End>& dead_ends = part.dead_ends;
    // Returns the run back from where the line ends.
    const auto try_from = [&](End start) {
      Candidate line = farthest_from(graph, search, {&start, 1}, selection);
      const End back = other_end(line.runs.back());
      const std::pair merit(in_largest_part && !dead_ends.empty() ? part.length : line.worth, line.worth);
      if (merit > best_merit) {
        best_merit = merit;
        best = std::move(line);
        best_is_ring = dead_ends.empty();
      }
      return back;
    };
    if (dead_ends.empty()) try_from(start_of(rail));
    const std::size_t stride = dead_ends.size() / kMostStartsTried + 1;
    for (std::size_t i = 0; i < dead_ends.size(); i += stride) {
      const End back = try_from(dead_ends[i]);
      if (stride > 1 && graph.beyond(back).empty()) try_from(back);
    }
  }
  if (best_is_ring) refuse_ring(graph, best.runs);
  follow_source_direction(graph, best.runs);
  extend_line(graph, best.runs, Heading::ab, selection);
  return selection;
}

Selection select_line_between(const TrackGraph& graph, const std::string& from, const std::string& to) {
  const auto refuse = [&](std::string_view cause) { throw InputError({graph.survey.file}, cause); };
  const Waypoint first = find_waypoint(graph.survey, from);
  const Waypoint last = find_waypoint(graph.survey, to);
  if (first == last && first.begin()->second)
    refuse("--from and --to name the same station; name the two ends of the line");
  Search search(graph);
  const std::vector<End> path = path_between(search, first, last);
  if (path.empty()) {
    refuse(
        fmt::format("no train can run from {} to {} without reversing, or the data has a gap between them; "
                    "import each part by itself, or keep the branches with --whole",
                    from, to));
  }
  Selection selection(graph);
  extend_line(graph, path, Heading::ab, selection);
  if (selection.line.size() < path.size()) {
    refuse(fmt::format("the way from {} to {} crosses or rejoins itself at {}; import each part by itself",
                       from, to, graph.place(other_end(selection.line.back()))));
  }
  const auto chainage_of = [&](const Waypoint& waypoint, End outer) {
    const std::optional<Metres> at = waypoint.at(rail_of(outer));
    return at ? chainage_at(graph, selection, rail_of(outer), *at) : selection.chainage[outer];
  };
  selection.from = chainage_of(first, path.front());
  selection.to = chainage_of(last, other_end(path.back()));
  for (const auto& [heading, end] :
       {std::pair(Heading::ab, other_end(path.back())), std::pair(Heading::ba, path.front())}) {
    const bool is_station = (heading == Heading::ab ? last : first).begin()->second.has_value();
    if (is_station && !selection.cut[end])
      extend_line(graph, farthest_from(graph, search, graph.beyond(end), selection, kLookPastStation).runs,
                  heading, selection);
  }
  return selection;
}

}  // namespace railmesh::importers
