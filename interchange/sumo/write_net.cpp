// The finished network, so that SUMO's netconvert is not needed.

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "interchange/sumo/approach.hpp"
#include "interchange/sumo/export_parts.hpp"

namespace railmesh::sumo {
namespace {

constexpr std::array kHeadings{Heading::ab, Heading::ba};

struct Point {
  Metres x = 0;
  Metres y = 0;
};
using Shapes = Table<SegmentId, std::vector<Point>>;

Shapes map_shapes(const Network& network) {
  constexpr Metres kPerDegree = 111'195;
  const Coordinate origin = network.segments.front().coordinates.front();
  const Metres per_degree_east = kPerDegree * std::cos(origin.latitude * std::numbers::pi / 180);
  Shapes shapes;
  for (const Segment& segment : network.segments) {
    std::vector<Point>& shape = shapes.emplace_back();
    for (const Coordinate place : segment.coordinates) {
      shape.push_back({(place.longitude - origin.longitude) * per_degree_east,
                       (place.latitude - origin.latitude) * kPerDegree});
    }
  }
  return shapes;
}

// From left to right, each segment in the lowest row that is free.
Shapes schematic_shapes(const Network& network) {
  constexpr Metres kRowHeight = 20;
  std::vector<SegmentId> order = network.segments.ids();
  std::ranges::sort(order, {}, [&](SegmentId id) { return network[id].rank; });
  Table<BoxId, Metres> x(network.boxes.size());
  for (const SegmentId id : order)
    x[network[id].b_box] = std::max(x[network[id].b_box], x[network[id].a_box] + network[id].length);
  for (const Segment& segment : network.segments) {
    if (network[segment.a_box].a.empty()) x[segment.a_box] = x[segment.b_box] - segment.length;
  }
  std::ranges::stable_sort(order, {}, [&](SegmentId id) { return x[network[id].a_box]; });
  Table<BoxId, std::optional<Metres>> y(network.boxes.size());
  std::vector<Metres> row_ends;
  Shapes shapes(order.size());
  for (const SegmentId id : order) {
    const BoxId a = network[id].a_box;
    const BoxId b = network[id].b_box;
    const std::size_t row =
        std::ranges::find_if(row_ends, [&](Metres end) { return end <= x[a]; }) - row_ends.begin();
    row_ends.resize(std::max(row_ends.size(), row + 1));
    row_ends[row] = x[b];
    const Metres level = kRowHeight * static_cast<double>(row);
    const Metres bend = std::min(2 * kRowHeight, (x[b] - x[a]) / 3);
    for (const BoxId box : {a, b}) y[box] = y[box].value_or(level);
    shapes[id] = {{x[a], *y[a]}, {x[a] + bend, level}, {x[b] - bend, level}, {x[b], *y[b]}};
  }
  return shapes;
}

std::string shape_text(const std::vector<Point>& shape) {
  std::string text;
  for (const Point point : shape)
    text += fmt::format("{}{:.2f},{:.2f}", text.empty() ? "" : " ", point.x, point.y);
  return text;
}

// Straight on from the first point, away from the rest.
Point point_before(const std::vector<Point>& shape, Metres distance) {
  const Point start = shape.front();
  for (const Point next : shape) {
    const Metres apart = std::hypot(next.x - start.x, next.y - start.y);
    if (apart == 0) continue;
    return {std::lerp(start.x, next.x, -distance / apart), std::lerp(start.y, next.y, -distance / apart)};
  }
  return {start.x - distance, start.y};
}

struct Link {
  std::string from;  // edges
  std::string to;
  bool signalled = false;
  bool reverses = false;
};

void write_lane(Element lane, const std::string& edge, Speed speed, Metres length,
                const std::vector<Point>& shape) {
  lane.set("id", lane_of(edge)).set("index", 0).set("allow", "rail");
  lane.set("speed", speed).set("length", length).set("shape", shape_text(shape));
}

void write_junction(Element junction, const std::string& id, Point place,
                    const std::vector<std::string>& lanes_in, const std::vector<Link>& links) {
  const char* type = links.empty()                                  ? "dead_end"
                     : std::ranges::any_of(links, &Link::signalled) ? "rail_signal"
                                                                    : "priority";
  junction.set("id", id).set("type", type).set("x", place.x).set("y", place.y);
  junction.set("incLanes", fmt::to_string(fmt::join(lanes_in, " "))).set("intLanes", "");
  junction.set("shape", shape_text({place, place}));
  const std::string none(links.size(), '0');
  for (std::size_t i = 0; i < links.size(); ++i) {
    junction.add("request").set("index", i).set("response", none).set("foes", none);
  }
}

class NetWriter {
 public:
  NetWriter(const Scenario& scenario, const Plan& plan, const Ids& ids)
      : network_(scenario.network), plan_(plan), ids_(ids), approach_length_(approach_length(scenario)) {
    const bool mapped = std::ranges::all_of(
        network_.segments, [](const Segment& segment) { return segment.coordinates.size() >= 2; });
    shapes_ = mapped ? map_shapes(network_) : schematic_shapes(network_);
    for (const auto& journey : plan.journeys) {
      const Step& first = journey->steps.front();
      if (journey->enters) {
        approaches_[network_[first.segment].entry(first.heading)] = {first.segment, first.heading};
      } else {
        starts_.emplace(first.segment, first.heading);
      }
      for (StepIndex i{}; i < journey->steps.size(); ++i) {
        const Step& step = journey->steps[i];
        const Step& next = journey->steps[std::min(i + 1, journey->steps.end_id() - 1)];
        if (next.heading != step.heading) reversals_.emplace(step.segment, step.heading);
        used_.emplace(step.segment, step.heading);
      }
    }
  }

  void write(Element net) const {
    net.set("version", "1.9");
    write_location(net.add("location"));
    for (const SegmentId id : network_.segments.ids()) {
      for (const Heading heading : kHeadings) {
        if (has_edge(id, heading)) write_edge(net.add("edge"), id, heading);
      }
    }
    for (const BoxId portal : std::views::keys(approaches_)) write_approach_edge(net.add("edge"), portal);
    for (const BoxId portal : std::views::keys(approaches_)) {
      write_junction(net.add("junction"), ids_.approach(portal), approach_shape(portal).front(), {}, {});
    }
    const auto on_track = [&](BoxId id) { return network_[id].shape() != Shape::across; };
    const std::vector<BoxId> boxes = network_.boxes.ids();
    for (const BoxId id : boxes | std::views::filter(on_track)) write_box(net.add("junction"), id);
    for (const BoxId id : boxes | std::views::filter(on_track)) write_connections(net, id);
  }

 private:
  // SUMO takes a loop for a passing place only if each of its tracks is one-way, as our plan uses them.
  [[nodiscard]] bool has_edge(SegmentId id, Heading heading) const {
    if (used_.contains({id, heading})) return true;
    return allows(network_[id].direction, heading) &&
           (plan_.berths[id] == 0 || !used_.contains({id, opposite(heading)}));
  }

  // Wherever our own trains may wait: in a berth, or where they stand at the start.
  [[nodiscard]] bool has_signal(SegmentId id, Heading heading) const {
    return plan_.berths[id] != 0 || starts_.contains({id, heading});
  }

  [[nodiscard]] std::vector<Point> shape_of(SegmentId id, Heading heading) const {
    std::vector<Point> shape = shapes_[id];
    if (heading == Heading::ba) std::ranges::reverse(shape);
    return shape;
  }

  [[nodiscard]] std::vector<Point> approach_shape(BoxId portal) const {
    const auto [segment, heading] = approaches_.at(portal);
    const std::vector<Point> inside = shape_of(segment, heading);
    return {point_before(inside, approach_length_), inside.front()};
  }

  [[nodiscard]] std::vector<Link> links_at(BoxId box) const {
    std::vector<Link> links;
    for (const Heading heading : kHeadings) {
      for (const SegmentId from : network_[box].beyond(opposite(heading))) {
        if (!has_edge(from, heading)) continue;
        const std::string edge = ids_.edge(from, heading);
        for (const SegmentId to : network_[box].beyond(heading)) {
          if (has_edge(to, heading))
            links.push_back({edge, ids_.edge(to, heading), has_signal(from, heading)});
        }
        if (reversals_.contains({from, heading})) {
          links.push_back({.from = edge, .to = ids_.edge(from, opposite(heading)), .reverses = true});
        }
      }
    }
    if (approaches_.contains(box)) {
      const auto [segment, heading] = approaches_.at(box);
      links.push_back({.from = ids_.approach(box), .to = ids_.edge(segment, heading), .signalled = true});
    }
    return links;
  }

  void write_location(Element location) const {
    const auto points = std::views::join(shapes_);
    const auto [left, right] = std::ranges::minmax(points | std::views::transform(&Point::x));
    const auto [bottom, top] = std::ranges::minmax(points | std::views::transform(&Point::y));
    const std::string bounds = fmt::format("{:.2f},{:.2f},{:.2f},{:.2f}", left, bottom, right, top);
    location.set("netOffset", "0,0")
        .set("convBoundary", bounds)
        .set("origBoundary", bounds)
        .set("projParameter", "!");
  }

  void write_edge(Element edge, SegmentId id, Heading heading) const {
    const Segment& segment = network_[id];
    edge.set("id", ids_.edge(id, heading))
        .set("from", ids_.boxes[segment.entry(heading)])
        .set("to", ids_.boxes[segment.exit(heading)]);
    edge.set("priority", 1).set("spreadType", "center");
    if (has_edge(id, opposite(heading))) edge.set("bidi", ids_.edge(id, opposite(heading)));
    write_lane(edge.add("lane"), ids_.edge(id, heading), segment.speed, segment.length,
               shape_of(id, heading));
  }

  void write_approach_edge(Element edge, BoxId portal) const {
    const std::string id = ids_.approach(portal);
    edge.set("id", id).set("from", id).set("to", ids_.boxes[portal]);
    edge.set("priority", 1).set("spreadType", "center").set("type", kSumoApproachType);
    const Speed speed = network_[approaches_.at(portal).first].speed;
    write_lane(edge.add("lane"), id, speed, approach_length_, approach_shape(portal));
  }

  void write_box(Element junction, BoxId id) const {
    const Box& box = network_[id];
    std::vector<std::string> lanes;
    for (const Heading heading : kHeadings) {
      for (const SegmentId from : box.beyond(opposite(heading))) {
        if (has_edge(from, heading)) lanes.push_back(lane_of(ids_.edge(from, heading)));
      }
    }
    if (approaches_.contains(id)) lanes.push_back(lane_of(ids_.approach(id)));
    const Point place = box.a.empty() ? shapes_[box.b[0]].front() : shapes_[box.a[0]].back();
    write_junction(junction, ids_.boxes[id], place, lanes, links_at(id));
  }

  void write_connections(Element net, BoxId box) const {
    int signals = 0;
    for (const Link& link : links_at(box)) {
      Element connection = net.add("connection").set("from", link.from).set("to", link.to);
      connection.set("fromLane", 0).set("toLane", 0);
      connection.set("dir", link.reverses ? "t" : "s").set("state", link.signalled ? "O" : "M");
      if (link.signalled) connection.set("tl", ids_.boxes[box]).set("linkIndex", signals++);
    }
  }

  const Network& network_;
  const Plan& plan_;
  const Ids& ids_;
  Metres approach_length_;
  Shapes shapes_;

  // By portal: the way in. A train that waited on the portal's own segment would block those that leave.
  std::map<BoxId, std::pair<SegmentId, Heading>> approaches_;
  std::set<std::pair<SegmentId, Heading>> used_;
  std::set<std::pair<SegmentId, Heading>> starts_;
  std::set<std::pair<SegmentId, Heading>> reversals_;
};

}  // namespace

void write_net(const Scenario& scenario, const Plan& plan, const Ids& ids, Element net) {
  NetWriter(scenario, plan, ids).write(net);
}

}  // namespace railmesh::sumo
