#pragma once

// What the writers of SUMO's files share.

#include <fmt/core.h>

#include <pugixml.hpp>

#include "planner/plan.hpp"

namespace railmesh::sumo {

// SUMO allows fewer characters in an id than we do.
struct Ids {
  explicit Ids(const Scenario& scenario);

  [[nodiscard]] std::string edge(SegmentId segment, Heading heading) const {
    return (heading == Heading::ab ? "" : "-") + segments[segment];
  }

  // Both the edge on which trains wait outside a portal, and the junction at its far end.
  [[nodiscard]] std::string approach(BoxId portal) const { return boxes[portal] + "#in"; }

  Table<SegmentId, std::string> segments;
  Table<BoxId, std::string> boxes;
  Table<TrainTypeId, std::string> types;
  Table<TrainId, std::string> trains;
};

inline std::string lane_of(const std::string& edge) {
  return edge + "_0";
}

// Long enough for any of the trains to wait on, with its front this far from the signal.
inline constexpr Metres kGapAtSignal = 1;
inline Metres approach_length(const Scenario& scenario) {
  Metres longest = 0;
  for (const TrainType& type : scenario.train_types) longest = std::max(longest, type.length);
  return longest + 2 * kGapAtSignal;
}

class Element {
 public:
  Element(pugi::xml_node parent, const char* name) : node_(parent.append_child(name)) {}

  Element add(const char* name) { return {node_, name}; }

  template <typename Value>
  Element set(const char* name, const Value& value) {
    if constexpr (std::is_floating_point_v<Value>) {
      node_.append_attribute(name) = fmt::format("{:.3f}", value).c_str();
    } else {
      node_.append_attribute(name) = fmt::format("{}", value).c_str();
    }
    return *this;
  }

 private:
  pugi::xml_node node_;
};

void write_net(const Scenario& scenario, const Plan& plan, const Ids& ids, Element net);
void write_routes(const Scenario& scenario, const Plan& plan, const Ids& ids, Element routes);

}  // namespace railmesh::sumo
