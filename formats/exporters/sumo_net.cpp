// The finished network, so that SUMO's netconvert is not needed.

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <set>

#include "formats/exporters/sumo_parts.hpp"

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

std::string shape_text(std::vector<Point> shape, Heading heading) {
  if (heading == Heading::ba) std::ranges::reverse(shape);
  std::string text;
  for (const Point point : shape)
    text += fmt::format("{}{:.2f},{:.2f}", text.empty() ? "" : " ", point.x, point.y);
  return text;
}

struct Link {
  SegmentId from{};
  Heading heading = Heading::ab;
  std::optional<SegmentId> to;  // none: back along `from`
  bool signalled = false;
};

class NetWriter {
 public:
  NetWriter(const Scenario& scenario, const Plan& plan, const Ids& ids)
      : network_(scenario.network), plan_(plan), ids_(ids) {
    const bool mapped = std::ranges::all_of(
        network_.segments, [](const Segment& segment) { return segment.coordinates.size() >= 2; });
    shapes_ = mapped ? map_shapes(network_) : schematic_shapes(network_);
    for (const auto& journey : plan.journeys) {
      starts_.emplace(journey->steps[0].segment, journey->steps[0].heading);
      for (std::size_t i = 0; i < journey->steps.size(); ++i) {
        const Step& step = journey->steps[i];
        const Step& next = journey->steps[std::min(i + 1, journey->steps.size() - 1)];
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
    const auto on_track = [&](BoxId id) { return network_[id].kind != BoxKind::crossing; };
    const std::vector<BoxId> boxes = network_.boxes.ids();
    for (const BoxId id : boxes | std::views::filter(on_track)) write_junction(net.add("junction"), id);
    for (const BoxId id : boxes | std::views::filter(on_track)) write_connections(net, id);
  }

 private:
  // SUMO takes a loop for a passing place only if each of its tracks is one-way, as our plan uses them.
  [[nodiscard]] bool has_edge(SegmentId id, Heading heading) const {
    if (used_.contains({id, heading})) return true;
    return allows(network_[id].direction, heading) &&
           (plan_.berths[id] == 0 || !used_.contains({id, opposite(heading)}));
  }

  // Wherever our own trains may wait: in a berth, or before they enter the line.
  [[nodiscard]] bool has_signal(SegmentId id, Heading heading) const {
    return plan_.berths[id] != 0 || starts_.contains({id, heading});
  }

  [[nodiscard]] std::vector<Link> links_at(BoxId box) const {
    std::vector<Link> links;
    for (const Heading heading : kHeadings) {
      for (const SegmentId from : network_[box].beyond(opposite(heading))) {
        if (!has_edge(from, heading)) continue;
        for (const SegmentId to : network_[box].beyond(heading)) {
          if (has_edge(to, heading)) links.push_back({from, heading, to, has_signal(from, heading)});
        }
        if (reversals_.contains({from, heading})) links.push_back({from, heading});
      }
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
    edge.add("lane")
        .set("id", ids_.lane(id, heading))
        .set("index", 0)
        .set("allow", "rail")
        .set("speed", segment.speed)
        .set("length", segment.length)
        .set("shape", shape_text(shapes_[id], heading));
  }

  void write_junction(Element junction, BoxId id) const {
    const Box& box = network_[id];
    const Point place = box.a.empty() ? shapes_[box.b[0]].front() : shapes_[box.a[0]].back();
    const std::vector<Link> links = links_at(id);
    std::vector<std::string> lanes;
    for (const Heading heading : kHeadings) {
      for (const SegmentId from : box.beyond(opposite(heading))) {
        if (has_edge(from, heading)) lanes.push_back(ids_.lane(from, heading));
      }
    }
    const char* type = links.empty()                                  ? "dead_end"
                       : std::ranges::any_of(links, &Link::signalled) ? "rail_signal"
                                                                      : "priority";
    junction.set("id", ids_.boxes[id]).set("type", type).set("x", place.x).set("y", place.y);
    junction.set("incLanes", fmt::to_string(fmt::join(lanes, " ")))
        .set("intLanes", "")
        .set("shape", shape_text({place, place}, Heading::ab));
    const std::string none(links.size(), '0');
    for (std::size_t i = 0; i < links.size(); ++i)
      junction.add("request").set("index", i).set("response", none).set("foes", none);
  }

  void write_connections(Element net, BoxId box) const {
    int signals = 0;
    for (const Link& link : links_at(box)) {
      Element connection = net.add("connection").set("from", ids_.edge(link.from, link.heading));
      connection.set(
          "to", link.to ? ids_.edge(*link.to, link.heading) : ids_.edge(link.from, opposite(link.heading)));
      connection.set("fromLane", 0)
          .set("toLane", 0)
          .set("dir", link.to ? "s" : "t")
          .set("state", link.signalled ? "O" : "M");
      if (link.signalled) connection.set("tl", ids_.boxes[box]).set("linkIndex", signals++);
    }
  }

  const Network& network_;
  const Plan& plan_;
  const Ids& ids_;
  Shapes shapes_;
  std::set<std::pair<SegmentId, Heading>> used_;
  std::set<std::pair<SegmentId, Heading>> starts_;
  std::set<std::pair<SegmentId, Heading>> reversals_;
};

}  // namespace

void write_net(const Scenario& scenario, const Plan& plan, const Ids& ids, Element net) {
  NetWriter(scenario, plan, ids).write(net);
}

}  // namespace railmesh::sumo
