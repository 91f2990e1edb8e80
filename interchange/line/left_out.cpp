// Says what was not selected, where it lies, and why.

#include <fmt/format.h>

#include "interchange/line/selection.hpp"

namespace railmesh::importers {
namespace {

constexpr std::size_t kMostGroupsListed = 40;
constexpr Metres kLongestCrossover = 200;
constexpr Metres kLongestSiding = 1000;
constexpr Metres kListedPastEnds = 600;

// Left-out rails that hang together.
struct Group {
  End first = 0;
  Metres length = 0;
  Metres sidings = 0;  // of that, what the source calls so
  std::set<std::string> stops;
  std::vector<End> joints;  // the selected ends that it meets
  bool wye = false;         // a train could come back the other way round
};

class LeftOut {
 public:
  LeftOut(const TrackGraph& graph, const Selection& selection)
      : graph_(graph), selection_(selection), a_ends_(selection.a_ends) {
    for (const End end : selection.a_ends) {
      if (end == kNoEnd) continue;
      for (const Mark& stop : graph.rail(end).stops) served_.insert(stop.name);
    }
    for (const End run : selection.line) {
      for (const Mark& stop : graph.rail(run).stops)
        landmarks_[chainage_at(graph, selection, rail_of(run), stop.at)] = stop.name;
    }
  }

  std::vector<Group> groups() {
    std::vector<Group> all;
    for (End end = 0; end < graph_.ends(); ++end) {
      if (!selection_.has(end)) continue;
      for (const End next : graph_.beyond(end)) {
        if (a_ends_[rail_of(next)] == kNoEnd) all.push_back(explore(a_end_beyond(end, next)));
      }
    }
    for (End end = 0; end < graph_.ends(); end += 2) {
      if (a_ends_[rail_of(end)] == kNoEnd) all.push_back(explore(end));
    }
    std::erase_if(all, [](const Group& group) { return group.length == 0; });
    std::ranges::stable_sort(all, std::greater<>(), [](const Group& group) {
      return std::pair(group.joints.size() > 1, group.length);
    });
    return all;
  }

  [[nodiscard]] std::string place(End end) const {
    if (!selection_.has(end) || landmarks_.empty()) return graph_.place(end);
    const Metres at = selection_.chainage[end];
    auto nearest = landmarks_.lower_bound(at);
    if (nearest == landmarks_.end() ||
        (nearest != landmarks_.begin() && at - std::prev(nearest)->first < nearest->first - at))
      --nearest;
    return fmt::format("{} near {}", graph_.place(end), nearest->second);
  }

  [[nodiscard]] std::string sentence(const Group& group, Extent extent) const {
    std::string text = fmt::format("Left out {:.0f} m of track", group.length);
    if (!group.stops.empty()) text += " with " + listed({group.stops.begin(), group.stops.end()});
    if (group.joints.empty())
      return fmt::format("{} at {}: a separate piece of railway, which no train can reach from the line.",
                         text, place(group.first));
    if (group.wye || closes_ring(group)) {
      return fmt::format(
          "{} at {}: it forms {}, so it has no one A end. To run over it, choose a line with --from and "
          "--to.",
          text, place(group.joints[0]), group.wye ? "a wye or a reversing loop" : "a ring");
    }
    if (extent == Extent::everything) {
      return fmt::format(
          "{} at {}: it crosses back over the line. To run over it, choose a line with --from and --to.",
          text, place(group.joints[0]));
    }
    return fmt::format("{} at {}: {}; see --whole.", text, place(group.joints[0]), kind_of(group));
  }

 private:
  [[nodiscard]] std::string_view kind_of(const Group& group) const {
    std::set<std::size_t> junctions;
    for (const End joint : group.joints) junctions.insert(graph_.junction(joint));
    if (junctions.size() > 1 && group.length <= kLongestCrossover) return "a crossover";
    if (junctions.size() > 1)
      return group.stops.empty() ? "a loop or second track"
                                 : "a second track or route, with what leads off it";
    const bool is_siding = group.stops.empty() && group.length - group.sidings <= kLongestSiding;
    return is_siding ? "a siding" : "a branch";
  }

  // Which end of `next` is its A end, given that it meets `end`.
  [[nodiscard]] End a_end_beyond(End end, End next) const {
    return a_ends_[rail_of(end)] == end ? other_end(next) : next;
  }

  Group explore(End a_end) {
    Group group{.first = a_end};
    a_ends_[rail_of(a_end)] = a_end;
    for (std::vector<End> waiting{a_end}; !waiting.empty();) {
      const End at = waiting.back();
      waiting.pop_back();
      group.length += graph_.rail(at).length;
      if (graph_.rail(at).siding) group.sidings += graph_.rail(at).length;
      for (const Mark& stop : graph_.rail(at).stops) {
        if (!served_.contains(stop.name)) group.stops.insert(stop.name);
      }
      for (const End end : {at, other_end(at)}) {
        for (const End next : graph_.beyond(end)) {
          const End implied = a_end_beyond(end, next);
          End& known = a_ends_[rail_of(next)];
          if (known == kNoEnd) {
            known = implied;
            waiting.push_back(implied);
          }
          if (known != implied) group.wye = true;
          if (selection_.has(next)) group.joints.push_back(next);
        }
      }
    }
    return group;
  }

  // A train could leave the selection towards B, and come back in at or before that place.
  [[nodiscard]] bool closes_ring(Group group) const {
    std::ranges::sort(group.joints, std::greater<>(), [&](End joint) { return selection_.chainage[joint]; });
    std::set<End> seen;
    for (const End joint : group.joints) {
      if (selection_.a_ends[rail_of(joint)] == joint) continue;
      for (std::vector<End> exits{joint}; !exits.empty();) {
        const End exit = exits.back();
        exits.pop_back();
        for (const End next : graph_.beyond(exit)) {
          if (!selection_.has(next) && seen.insert(next).second) exits.push_back(other_end(next));
          if (selection_.has(next) && exit != joint &&
              selection_.chainage[next] <= selection_.chainage[joint])
            return true;
        }
      }
    }
    return false;
  }

  const TrackGraph& graph_;
  const Selection& selection_;
  std::vector<End> a_ends_;  // the selection's, and those that follow from them
  std::set<std::string_view> served_;
  std::map<Metres, std::string_view> landmarks_;
};

}  // namespace

void note_left_out(const TrackGraph& graph, const Selection& selection, Extent extent, Notes& notes) {
  LeftOut left_out(graph, selection);
  for (const End end : {selection.line.front(), other_end(selection.line.back())}) {
    const bool inside = selection.chainage[end] >= selection.from && selection.chainage[end] <= selection.to;
    if (!selection.cut[end] || !inside) continue;
    notes.push_back(
        fmt::format("Ended the line at {}, where it would close a ring or a reversing loop. Choose other "
                    "ends with --from and --to.",
                    left_out.place(end)));
  }
  const auto near_line = [&](End joint) {
    return selection.chainage[joint] > selection.from - kListedPastEnds &&
           selection.chainage[joint] < selection.to + kListedPastEnds;
  };
  std::size_t named = 0;
  Metres unlisted = 0;
  for (const Group& group : left_out.groups()) {
    if ((group.joints.empty() || std::ranges::any_of(group.joints, near_line)) &&
        named++ < kMostGroupsListed) {
      notes.push_back(left_out.sentence(group, extent));
    } else {
      unlisted += group.length;
    }
  }
  if (unlisted > 0)
    notes.push_back(
        fmt::format("Left out {:.0f} m more of track, in smaller pieces or away from the line.", unlisted));
}

}  // namespace railmesh::importers
