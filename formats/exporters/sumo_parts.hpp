#pragma once

// What the writers of SUMO's files share.

#include <fmt/core.h>

#include <pugixml.hpp>

#include "protocol/plan.hpp"

namespace railmesh::sumo {

// SUMO allows fewer characters in an id than we do.
struct Ids {
  explicit Ids(const Scenario& scenario);

  [[nodiscard]] std::string edge(SegmentId segment, Heading heading) const {
    return (heading == Heading::ab ? "" : "-") + segments[segment];
  }
  [[nodiscard]] std::string lane(SegmentId segment, Heading heading) const {
    return edge(segment, heading) + "_0";
  }

  Table<SegmentId, std::string> segments;
  Table<BoxId, std::string> boxes;
  Table<TrainTypeId, std::string> types;
  Table<TrainId, std::string> trains;
};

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
