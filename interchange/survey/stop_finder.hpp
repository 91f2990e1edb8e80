#pragma once

// Puts on the track a station that is known only by its name and where it stands.

#include <unordered_map>

#include "interchange/survey/survey.hpp"

namespace railmesh::importers {

class StopFinder {
 public:
  explicit StopFinder(Survey& survey);

  // The name of the survey's stop that this is; it is added to the tracks beside it if there is none.
  // Nothing if no track is near.
  std::optional<std::string> attach(const std::string& name, std::optional<Coordinate> place);

  // From the nearest track. Infinite if that is much more than 600 m.
  [[nodiscard]] Metres distance_to_track(Coordinate place) const;

  // Stops nearby that are named after this station, such as "Lee platform 2", take its name.
  void gather_platforms(const std::string& name, Coordinate place);

 private:
  struct Stretch {
    std::uint32_t rail = 0;
    std::uint32_t vertex = 0;  // from this one to the next
  };

  [[nodiscard]] std::vector<Stretch> stretches_near(Coordinate place) const;
  std::vector<std::pair<Metres, Mark*>> stops_near(Coordinate place);
  bool add_stop(const std::string& name, Coordinate place);

  Survey& survey_;
  std::unordered_map<std::int64_t, std::vector<Stretch>> cells_;
  struct Namesake {
    std::string name;
    std::optional<Coordinate> place;
  };
  std::multimap<std::string, Namesake> by_folded_name_;
};

}  // namespace railmesh::importers
