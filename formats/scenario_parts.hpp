#pragma once

// What the readers of a scenario's sections share.

#include <fmt/core.h>

#include <unordered_map>

#include "domain/scenario.hpp"
#include "formats/text.hpp"
#include "formats/yaml.hpp"

namespace railmesh {

// Bounds that no railway comes near, and within which the physics stays finite.
inline constexpr Metres kShortestLength = 0.001;
inline constexpr Metres kLongestLength = 1e7;
inline constexpr double kLowestKmh = 0.1;
inline constexpr double kHighestKmh = 1000;
inline constexpr double kSteepestPerMille = 1000;
inline constexpr Acceleration kLeastAcceleration = 0.001;
inline constexpr Acceleration kMostAcceleration = 100;
inline constexpr std::size_t kLongestName = 1000;

// Some speeds and gradients have no exact km/h or per mille, so the writer may use these units instead.
inline constexpr std::string_view kSpeedUnit = " m/s";
inline constexpr std::string_view kGradientUnit = " m/m";

std::string_view read_name(const yaml::Node& node);
Metres read_length(const yaml::Node& node);
Speed read_speed(const yaml::Node& node);
Gradient read_gradient(const yaml::Node& node);
Acceleration read_acceleration(const yaml::Node& node);
Direction read_direction(const yaml::Node& node);

// `otherwise`, with a suggestion if one of the names is close.
std::string name_remedy(std::string_view name, std::vector<std::string_view> names,
                        std::string_view otherwise);

// The ids of one section, in the order in which they were added. It points into the document.
template <typename Id>
class NameIndex {
 public:
  NameIndex(std::string_view kind, std::string_view section) : kind_(kind), section_(section) {}

  std::string add(const yaml::Node& id) {
    const std::string_view name = read_name(id);
    if (!ids_.emplace(name, static_cast<Id>(names_.size())).second) {
      id.refuse(fmt::format("the id {} is used by more than one {}; rename one", in_quotes(name), kind_));
    }
    names_.push_back(name);
    return std::string(name);
  }

  [[nodiscard]] std::optional<Id> find(std::string_view name) const {
    const auto found = ids_.find(name);
    return found == ids_.end() ? std::nullopt : std::optional(found->second);
  }

  Id operator[](const yaml::Node& name) const {
    if (const auto id = find(name.text())) return *id;
    const std::string otherwise = fmt::format(R"(add it under "{}" or correct the name)", section_);
    name.refuse(fmt::format("unknown {} {}; {}", kind_, in_quotes(name.text()),
                            name_remedy(name.text(), names_, otherwise)));
  }

  [[nodiscard]] std::vector<Id> all(const std::vector<yaml::Node>& names) const {
    std::vector<Id> ids;
    ids.reserve(names.size());
    for (const yaml::Node& name : names) ids.push_back((*this)[name]);
    return ids;
  }

  [[nodiscard]] const std::vector<std::string_view>& names() const { return names_; }

 private:
  std::string_view kind_;
  std::string_view section_;
  std::unordered_map<std::string_view, Id> ids_;
  std::vector<std::string_view> names_;
};

struct ScenarioNames {
  NameIndex<SegmentId> segments{"segment", "segments"};
  NameIndex<BoxId> boxes{"box", "boxes"};
  NameIndex<TrainTypeId> types{"train type", "train_types"};
  NameIndex<TrainId> trains{"train", "trains"};
};

// Every name at which a train can stop: a portal, else a segment, else a station's tracks and halts. The keys
// point into the network.
std::unordered_map<std::string_view, Stop> stops_by_name(const Network& network);

// Each takes the root of a file, and reads the sections that its name says.
// `usual_clearance` is for the points that give none.
Network read_network(const yaml::Node& root, ScenarioNames& names, Metres usual_clearance);
std::optional<Interlocking> read_interlocking(const yaml::Node& root, const ScenarioNames& names,
                                              const Network& network);
void read_trains(const yaml::Node& root, ScenarioNames& names, Scenario& scenario);
void read_orders(const yaml::Node& root, const ScenarioNames& names, Scenario& scenario);

}  // namespace railmesh
