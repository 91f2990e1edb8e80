#pragma once

// A survey as a graph of runs: a train that enters a rail by one end goes on into the rails beyond the other.

#include <functional>
#include <limits>
#include <queue>
#include <span>

#include "interchange/survey/survey.hpp"

namespace railmesh::importers {

inline constexpr End kNoEnd = std::numeric_limits<End>::max();

using NearestFirst =
    std::priority_queue<std::pair<Metres, End>, std::vector<std::pair<Metres, End>>, std::greater<>>;

class TrackGraph {
 public:
  explicit TrackGraph(const Survey& source);

  [[nodiscard]] std::size_t ends() const { return junctions_.size(); }
  [[nodiscard]] const Rail& rail(End end) const { return survey.rails[rail_of(end)]; }

  // The ends that a train can pass into from this one.
  [[nodiscard]] const std::vector<End>& beyond(End end) const { return beyond_[end]; }

  // Ends at one place share a number, which is below ends().
  [[nodiscard]] std::size_t junction(End end) const { return junctions_[end]; }
  [[nodiscard]] const std::vector<End>& legs(std::size_t junction) const { return legs_[junction]; }
  [[nodiscard]] std::string junction_name(End end) const;
  [[nodiscard]] std::optional<Metres> clearance(End end) const;  // of its junction, if the source gives it

  // For a person: "V12 (54.09626, -4.62869)", or "track 4".
  [[nodiscard]] std::string place(End end) const;

  const Survey& survey;

 private:
  std::vector<std::vector<End>> beyond_;
  std::vector<std::size_t> junctions_;
  std::vector<std::vector<End>> legs_;
  std::map<std::size_t, std::string> names_;
  std::map<std::size_t, Metres> clearances_;
};

// Visits runs in the order of their distance, in which sidings count as longer than they are. It costs only
// as much as it visits.
class Search {
 public:
  enum class Next : std::uint8_t { go_on, not_this_way, stop };

  explicit Search(const TrackGraph& graph) : graph_(graph), labels_(graph.ends()) {}

  void run(std::span<const End> starts, const std::function<Next(End)>& visit);

  [[nodiscard]] const std::vector<End>& reached() const { return reached_; }
  [[nodiscard]] bool has_visited(End run) const { return labels_[run].visited; }
  [[nodiscard]] End before(End run) const { return labels_[run].before; }
  [[nodiscard]] Metres length_to(End run) const { return labels_[run].length; }  // with the run itself
  [[nodiscard]] Metres worth_to(End run) const { return labels_[run].worth; }    // sidings count for less
  [[nodiscard]] std::vector<End> path_to(End run) const;

 private:
  struct Label {
    Metres cost = kInfinity;
    Metres length = 0;
    Metres worth = 0;
    End before = kNoEnd;
    bool visited = false;
  };

  const TrackGraph& graph_;
  std::vector<Label> labels_;
  std::vector<End> reached_;
};

}  // namespace railmesh::importers
