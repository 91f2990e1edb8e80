// Joins loops, second tracks and dead ends to the main line.

#include <cmath>
#include <unordered_set>

#include "interchange/line/selection.hpp"

namespace railmesh::importers {
namespace {

// A dead end may bring further loops within reach, and a yard needs a round for each reversal that it takes.
constexpr int kRounds = 3;
constexpr int kRoundsForEverything = 50;
constexpr Metres kTerminusReach = 1000;
constexpr Metres kShortestPlatform = 60;
constexpr Metres kLongestTerminusTrack = 3000;
constexpr double kMostDetour = 1.5;
constexpr Metres kMostMisfit = 2000;
constexpr Metres kFinestSpacing = 1e-6;

class SideTracks {
 public:
  SideTracks(const TrackGraph& graph, Extent extent, Selection& selection)
      : graph_(graph),
        extent_(extent),
        selection_(selection),
        search_(graph),
        floors_(graph.ends()),
        wanted_(graph.ends()) {
    find_termini();
  }

  void add() {
    for (int round = 0; round < (extent_ == Extent::everything ? kRoundsForEverything : kRounds); ++round) {
      const auto left_before = std::ranges::count(selection_.a_ends, kNoEnd);
      for (const bool dead_ends : {false, true}) {
        for (const Heading heading : {Heading::ab, Heading::ba}) sweep(heading, dead_ends);
      }
      if (std::ranges::count(selection_.a_ends, kNoEnd) == left_before) break;
    }
  }

 private:
  using Next = Search::Next;

  void find_termini() {
    first_ = std::max(selection_.from, selection_.chainage[selection_.line.front()]);
    last_ = std::min(selection_.to, selection_.chainage[other_end(selection_.line.back())]);
    for (const End run : selection_.line) {
      for (const Mark& stop : graph_.rail(run).stops) {
        served_.insert(stop.name);
        const Metres at = chainage_at(graph_, selection_, rail_of(run), stop.at);
        if (std::min(std::abs(at - first_), std::abs(at - last_)) < kTerminusReach)
          termini_.emplace(stop.name, at);
      }
    }
  }

  // Chainage as seen by a train with the current heading: it always rises.
  [[nodiscard]] Metres ahead(Metres chainage) const { return heading_ == Heading::ab ? chainage : -chainage; }

  void queue_exit(End exit) {
    if (!selection_.cut[exit]) exits_.emplace(ahead(selection_.chainage[exit]), exit);
  }

  // Tries every way out of the selection, in the order of the line. So a run that led nowhere once is of no
  // use later either, and the sweep stays linear.
  void sweep(Heading heading, bool dead_ends) {
    heading_ = heading;
    useless_.assign(graph_.ends(), false);
    for (const End a_end : selection_.a_ends) {
      if (a_end != kNoEnd) queue_exit(heading == Heading::ab ? other_end(a_end) : a_end);
    }
    while (!exits_.empty()) {
      const End exit = exits_.top().second;
      exits_.pop();
      for (const End start : graph_.beyond(exit)) {
        if (selection_.has(start) || useless_[start]) continue;
        const std::vector<End> path = find_track(start, dead_ends);
        if (!path.empty() && visits_no_junction_twice(path)) {
          take(path);
        } else {
          for (const End run : search_.reached()) useless_[run] = true;
        }
      }
    }
  }

  // The nearest way back into the selection or, failing that, the farthest dead end that is wanted.
  std::vector<End> find_track(End start, bool dead_ends) {
    const Metres origin = ahead(*selection_.junctions[graph_.junction(start)]);
    End found = kNoEnd;
    search_.run({&start, 1}, [&](End run) {
      if (selection_.has(run) || useless_[run] || search_.has_visited(other_end(run)))
        return Next::not_this_way;
      const End before = search_.before(run);
      const End exit = other_end(run);
      floors_[run] = before == kNoEnd ? origin : floors_[before];
      wanted_[run] = (before != kNoEnd && wanted_[before]) || has_wanted_stop(run, origin);
      if (const std::optional<Metres>& met = selection_.junctions[graph_.junction(exit)]) {
        if (ahead(*met) <= floors_[run] && !make_room(run)) return Next::not_this_way;
        floors_[run] = ahead(*met);
      }
      if (std::ranges::any_of(graph_.beyond(exit),
                              [&](End next) { return selection_.is_entry(next, heading_); })) {
        const bool runs_beside =
            search_.length_to(run) <= kMostDetour * (floors_[run] - origin) + kTerminusReach;
        if (!runs_beside && extent_ == Extent::line) return Next::not_this_way;
        found = run;
        return Next::stop;
      }
      if (dead_ends && graph_.beyond(exit).empty() && is_wanted_dead_end(run, origin)) found = run;
      return Next::go_on;
    });
    return found == kNoEnd ? std::vector<End>{} : search_.path_to(found);
  }

  // Parallel tracks differ in length, so a crossover may seem to lead backwards. Unless it really closes a
  // ring, this moves the junction that `run` ends at, and those that follow it, just past the run's floor.
  bool make_room(End run) {
    const Metres floor = floors_[run];
    const auto position = [&](End end) { return ahead(*selection_.junctions[graph_.junction(end)]); };
    if (floor - position(other_end(run)) > kMostMisfit) return false;
    std::unordered_set<std::size_t> behind;
    for (const End earlier : search_.path_to(run)) behind.insert(graph_.junction(earlier));

    std::set<std::pair<Metres, std::size_t>> moved;
    Metres ceiling = floor + 1;
    for (std::vector<End> waiting{other_end(run)}; !waiting.empty();) {
      const End end = waiting.back();
      waiting.pop_back();
      if (behind.contains(graph_.junction(end)) || selection_.cut[end]) return false;
      if (position(end) > floor) {
        ceiling = std::min(ceiling, position(end));
      } else if (moved.emplace(position(end), graph_.junction(end)).second) {
        for (const End leg : graph_.legs(graph_.junction(end))) {
          if (selection_.is_entry(leg, heading_)) waiting.push_back(other_end(leg));
        }
      }
    }
    const Metres spacing = (ceiling - floor) / static_cast<double>(moved.size() + 1);
    if (spacing < kFinestSpacing) return false;
    Metres next = floor;
    for (const auto& [old, junction] : moved) {
      next += spacing;
      selection_.junctions[junction] = ahead(next);
      for (const End leg : graph_.legs(junction)) {
        if (!selection_.cut[leg]) selection_.chainage[leg] = ahead(next);
      }
    }
    return true;
  }

  [[nodiscard]] Metres line_end() const { return ahead(heading_ == Heading::ab ? last_ : first_); }

  // A terminus counts only if this track reaches it about as directly as the line does.
  [[nodiscard]] bool has_wanted_stop(End run, Metres origin) const {
    const Metres way = search_.length_to(run) - graph_.rail(run).length;
    const bool direct = way <= kMostDetour * (line_end() - origin) + kTerminusReach;
    return std::ranges::any_of(graph_.rail(run).stops, [&](const Mark& stop) {
      const auto terminus = termini_.find(stop.name);
      if (terminus != termini_.end()) return direct && ahead(terminus->second) + kTerminusReach > origin;
      return extent_ == Extent::branches && !served_.contains(stop.name);
    });
  }

  [[nodiscard]] bool is_wanted_dead_end(End run, Metres origin) const {
    if (extent_ == Extent::everything) return true;
    const Metres length = search_.length_to(run);
    const bool ends_beside_line = served_.empty() && length < kLongestTerminusTrack &&
                                  std::abs(origin + length - line_end()) < 0.1 * length;
    return length >= kShortestPlatform && (wanted_[run] || ends_beside_line);
  }

  [[nodiscard]] bool visits_no_junction_twice(const std::vector<End>& path) const {
    std::unordered_set<std::size_t> seen;
    return std::ranges::all_of(path,
                               [&](End run) { return seen.insert(graph_.junction(other_end(run))).second; });
  }

  // Between two junctions that have a chainage already, the track is stretched to fit.
  void take(std::span<const End> path) {
    while (!path.empty()) {
      std::size_t count = 0;
      Metres length = 0;
      std::optional<Metres> goal;
      for (; count < path.size() && !goal; ++count) {
        length += chainage_over(graph_.rail(path[count]));
        goal = selection_.junctions[graph_.junction(other_end(path[count]))];
      }
      const Metres start = *selection_.junctions[graph_.junction(path[0])];
      const double scale = goal ? (*goal - start) / length : ahead(1);
      for (const End run : path.first(count)) take_run(run, scale);
      path = path.subspan(count);
    }
  }

  void take_run(End run, double scale) {
    const End exit = other_end(run);
    selection_.a_ends[rail_of(run)] = heading_ == Heading::ab ? run : exit;
    selection_.chainage[run] = *selection_.junctions[graph_.junction(run)];
    std::optional<Metres>& junction = selection_.junctions[graph_.junction(exit)];
    if (!junction) junction = selection_.chainage[run] + scale * chainage_over(graph_.rail(run));
    selection_.chainage[exit] = *junction;
    for (const Mark& stop : graph_.rail(run).stops) served_.insert(stop.name);
    queue_exit(exit);
  }

  const TrackGraph& graph_;
  Extent extent_;
  Selection& selection_;
  Search search_;
  Heading heading_ = Heading::ab;
  Metres first_ = 0;  // the chainages of the line's ends
  Metres last_ = 0;
  std::unordered_set<std::string_view> served_;
  std::map<std::string_view, Metres> termini_;  // with their chainages
  NearestFirst exits_;

  // By run.
  std::vector<bool> useless_;
  std::vector<Metres> floors_;  // the last selected junction on the way to it
  std::vector<bool> wanted_;    // a stop on the way to it is worth a dead end
};

}  // namespace

void add_side_tracks(const TrackGraph& graph, Extent extent, Selection& selection) {
  SideTracks(graph, extent, selection).add();
}

}  // namespace railmesh::importers
