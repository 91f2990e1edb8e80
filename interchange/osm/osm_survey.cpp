// OpenStreetMap says only which ways share a node. The angles tell which of them a train can run between.

#include <fmt/format.h>

#include <cmath>

#include "interchange/osm/osm_extract.hpp"
#include "interchange/survey/geography.hpp"
#include "interchange/survey/stop_finder.hpp"

namespace railmesh::importers {
namespace {

class OsmSurveyor {
 public:
  explicit OsmSurveyor(const OsmExtract& extract) : extract_(extract) {}

  Survey survey() && {
    survey_.credit = "© OpenStreetMap contributors, ODbL 1.0 (https://www.openstreetmap.org/copyright)";
    for (const auto& [id, way] : extract_.ways) {
      if (!way.out_of_use.empty()) continue;
      for (const OsmId node : way.nodes) ++uses_[node];
    }
    survey_.remarks = extract_.remarks;
    for (const auto& [id, way] : extract_.ways) {
      if (way.out_of_use.empty()) add_way(way);
    }
    for (const auto& [id, legs] : legs_) join_legs(extract_.nodes.at(id), legs);
    add_branch_limits();
    add_stations();
    add_ways_out_of_use();
    if (!metres_by_name_.empty()) {
      survey_.name = std::ranges::max_element(metres_by_name_, {}, [](const auto& entry) {
                       return entry.second;
                     })->first;
    }
    add_notes();
    return std::move(survey_);
  }

 private:
  [[nodiscard]] bool located(OsmId id) const { return extract_.nodes.at(id).place.has_value(); }

  void add_way(const OsmWay& way) {
    if (!std::ranges::all_of(way.nodes, [&](OsmId id) { return located(id); })) ++broken_ways_;
    std::size_t first = 0;
    for (std::size_t i = 1; i < way.nodes.size(); ++i) {
      if (!located(way.nodes[i - 1]) || !located(way.nodes[i])) {
        first = i;
      } else if (i + 1 == way.nodes.size() || uses_[way.nodes[i]] > 1 || !located(way.nodes[i + 1])) {
        add_rail(way, std::span(way.nodes).subspan(first, i + 1 - first));
        first = i;
      }
    }
  }

  void add_rail(const OsmWay& way, std::span<const OsmId> nodes) {
    if (nodes.size() == 2) {
      const auto [first, is_new] = single_steps_.try_emplace(std::minmax(nodes[0], nodes[1]), &way);
      if (!is_new) {
        survey_.remarks.add("Left out track that is drawn twice, with its tags",
                            fmt::format("way {} over way {}", way.id, first->second->id));
        return;
      }
    }
    Rail rail = way.rail;
    rail.name = fmt::format("way {}", way.id);
    for (const OsmId id : nodes) {
      const OsmNode& node = extract_.nodes.at(id);
      if (!rail.shape.empty()) rail.length += distance(rail.shape.back().place, *node.place);
      rail.shape.push_back({rail.length, *node.place});
      if (!node.stop.empty()) rail.stops.push_back({rail.length, node.stop});
      if (node.road) rail.crossings.push_back({rail.length, node.name});
      if (node.fouling_mark) rail.fouling_marks.push_back({rail.length, ""});
      if (std::min(node.straight_speed, node.diverging_speed) < kInfinity) limited_points_.insert(id);
      if (node.kind == OsmNode::Kind::footpath) footpaths_.insert(id);
    }
    if (!way.name.empty()) metres_by_name_[way.name] += rail.length;
    legs_[nodes.front()].push_back(start_of(survey_.rails.size()));
    legs_[nodes.back()].push_back(end_of(survey_.rails.size()));
    end_nodes_.insert(end_nodes_.end(), {nodes.front(), nodes.back()});
    survey_.rails.push_back(std::move(rail));
  }

  // They join nothing, and are there only to be measured and named.
  void add_ways_out_of_use() {
    for (const auto& [id, way] : extract_.ways) {
      if (way.out_of_use.empty()) continue;
      Rail rail{.name = fmt::format("way {}", id)};
      for (std::size_t i = 1; i < way.nodes.size(); ++i) {
        if (located(way.nodes[i - 1]) && located(way.nodes[i]))
          rail.length +=
              distance(*extract_.nodes.at(way.nodes[i - 1]).place, *extract_.nodes.at(way.nodes[i]).place);
      }
      survey_.out_of_use[survey_.rails.size()] = way.out_of_use;
      survey_.rails.push_back(std::move(rail));
    }
  }

  // Where a leg has got to after some metres. A way that is shorter is followed into those beyond it, unless
  // they lead off both ways: the angle of a way of a few centimetres is only the mapper's slip.
  [[nodiscard]] Coordinate sight(End end, Metres far, int ways_left) const {
    const Rail& rail = survey_.rails[rail_of(end)];
    const Coordinate own = *place_at(rail, is_start(end) ? far : rail.length - far);
    if (rail.length >= far || ways_left == 0) return own;
    const std::vector<End>& legs = legs_.at(end_nodes_[other_end(end)]);
    if (legs.size() > kMaxLegs) return own;
    Coordinate mean = own;
    double count = 0;
    for (const End next : legs) {
      if (next != other_end(end))
        mean =
            between(mean, sight(next, far - rail.length, legs.size() == 2 ? ways_left - 1 : 0), 1 / ++count);
    }
    return distance(own, mean) > (far - rail.length) / 2 ? mean : own;
  }

  // The cosine of the angle between two legs: -1 straight through, 1 side by side.
  [[nodiscard]] double closeness(End one, End other) const {
    const auto bearing = [&](End end) {
      constexpr Metres kSight = 5;  // past a node that was drawn on top of its neighbour
      constexpr int kMostWaysFollowed = 8;
      const Offset away =
          offset_from(*extract_.nodes.at(end_nodes_[end]).place, sight(end, kSight, kMostWaysFollowed));
      return std::atan2(away.north, away.east);
    };
    return std::cos(bearing(one) - bearing(other));
  }

  [[nodiscard]] bool is_tiny(End leg) const { return survey_.rails[rail_of(leg)].length < 1; }

  void join_legs(const OsmNode& node, const std::vector<End>& legs) {
    if (legs.size() < 2) return;
    if (node.kind == OsmNode::Kind::turntable || legs.size() > kMaxLegs) {
      survey_.notes.push_back(
          fmt::format("Ended the tracks at the turntable at {}.", coordinate_text(*node.place)));
      return;
    }
    if (legs.size() == 2) {
      constexpr double kSharpestBend = 0.5;  // sharper than this, two branches have lost their toe
      if (closeness(legs[0], legs[1]) < kSharpestBend || is_tiny(legs[0]) || is_tiny(legs[1])) {
        survey_.passages.emplace_back(legs[0], legs[1]);
      }
      return;
    }
    if (!node.name.empty() && node.kind == OsmNode::Kind::point) survey_.end_names[legs[0]] = node.name;
    if (legs.size() == 3) {
      if (node.kind != OsmNode::Kind::point) ++untagged_points_;
      join_point(legs);
    } else {
      join_many(node, legs);
    }
  }

  // The toe is the leg that the two closest legs leave over.
  [[nodiscard]] std::size_t toe_of(const std::vector<End>& legs) const {
    const auto others_close = [&](std::size_t toe) {
      return closeness(legs[(toe + 1) % 3], legs[(toe + 2) % 3]);
    };
    return std::ranges::max(std::array<std::size_t, 3>{0, 1, 2}, {}, others_close);
  }

  void add_branch_limits() {
    for (const OsmId id : limited_points_) {
      const auto legs = legs_.find(id);
      if (legs == legs_.end() || legs->second.size() != 3) {
        survey_.remarks.add("Did not use railway:maxspeed tags where there is no point with three legs",
                            fmt::format("node {}", id));
        continue;
      }
      std::vector<End> branches = legs->second;
      const End toe = branches[toe_of(branches)];
      std::erase(branches, toe);
      if (closeness(toe, branches[0]) > closeness(toe, branches[1])) std::swap(branches[0], branches[1]);
      const OsmNode& node = extract_.nodes.at(id);
      if (node.straight_speed < kInfinity)
        survey_.branch_limits.push_back({branches[0], node.straight_speed});
      if (node.diverging_speed < kInfinity)
        survey_.branch_limits.push_back({branches[1], node.diverging_speed});
    }
  }

  void join_point(const std::vector<End>& legs) {
    const std::size_t toe = toe_of(legs);
    for (const std::size_t step : {1, 2}) survey_.passages.emplace_back(legs[toe], legs[(toe + step) % 3]);
  }

  // A slip or a three-way point joins every leg to all that face it; a diamond only to the straightest.
  void join_many(const OsmNode& node, const std::vector<End>& legs) {
    constexpr double kFacing = -0.5;
    const auto straightest = [&](End leg) {
      return std::ranges::min(legs, {}, [&](End other) { return closeness(leg, other); });
    };
    const auto paired = [&](End leg) { return straightest(straightest(leg)) == leg; };
    const auto beside_first =
        std::ranges::count_if(legs, [&](End leg) { return closeness(legs[0], leg) > 0; });
    const bool balanced =
        2 * static_cast<std::size_t>(beside_first) == legs.size() || std::ranges::all_of(legs, paired);
    const bool switched = node.kind == OsmNode::Kind::point || node.kind == OsmNode::Kind::single_slip;
    for (const End one : legs) {
      survey_.same_place.emplace_back(legs[0], one);
      for (const End other : legs) {
        const bool straight = straightest(one) == other || straightest(other) == one;
        const bool joined = straight || ((switched || !balanced) && closeness(one, other) < kFacing);
        if (one < other && joined) survey_.passages.emplace_back(one, other);
      }
    }
    if (node.kind == OsmNode::Kind::single_slip) {
      survey_.notes.push_back(fmt::format(
          "Took the single slip at {} for a double slip: the map does not say which curve it has.",
          coordinate_text(*node.place)));
    }
  }

  [[nodiscard]] std::optional<Coordinate> middle_of(const OsmStation& station) const {
    std::optional<Coordinate> middle;
    double count = 0;
    for (const OsmId id : station.nodes) {
      if (const auto place = extract_.nodes.at(id).place)
        middle = between(middle.value_or(*place), *place, 1 / ++count);
    }
    return middle;
  }

  void add_stations() {
    StopFinder finder(survey_);
    std::vector<std::string> far_off;
    for (const OsmStation& station : extract_.stations) {
      const std::optional<Coordinate> place = middle_of(station);
      if (!place) continue;
      finder.gather_platforms(station.name, *place);
      if (station.nodes.size() == 1 && uses_.contains(station.nodes[0])) continue;
      const std::optional<std::string> stop = finder.attach(station.name, place);
      if (!stop) far_off.push_back(station.name);
      if (stop == station.name) ++moved_stations_;
      if (stop && stop != station.name)
        survey_.notes.push_back(
            fmt::format("Took station {} and stop {} for one place.", station.name, *stop));
    }
    if (!far_off.empty())
      survey_.notes.push_back(
          fmt::format("Left out stations that are far from any track: {}.", fmt::join(far_off, ", ")));
  }

  void add_notes() {
    const auto note = [&](std::size_t count, std::string_view before, std::string_view thing,
                          std::string_view after) {
      if (count > 0) survey_.notes.push_back(fmt::format("{} {}{}.", before, counted(count, thing), after));
    };
    note(untagged_points_, "Found", "untagged point", " from the angles of the tracks");
    note(moved_stations_, "Moved", "station", " from beside the track onto it");
    note(footpaths_.size(), "Left out", "footpath crossing", "");
    note(broken_ways_, "Cut", "way", " where the extract lacks nodes");
  }

  const OsmExtract& extract_;
  Survey survey_;
  std::unordered_map<OsmId, unsigned> uses_;
  std::map<OsmId, std::vector<End>> legs_;
  std::vector<OsmId> end_nodes_;  // by end
  std::set<OsmId> limited_points_;
  std::map<std::pair<OsmId, OsmId>, const OsmWay*> single_steps_;
  std::map<std::string, Metres> metres_by_name_;
  std::set<OsmId> footpaths_;
  std::size_t untagged_points_ = 0;
  std::size_t moved_stations_ = 0;
  std::size_t broken_ways_ = 0;
};

}  // namespace

Survey survey_of(const OsmExtract& extract) {
  return OsmSurveyor(extract).survey();
}

}  // namespace railmesh::importers
