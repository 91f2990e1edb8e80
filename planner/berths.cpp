#include "planner/berths.hpp"

namespace railmesh::planner {
namespace {

// Whether plain track leads from the segment to a point of which it is a branch.
bool branches_off(const Network& network, SegmentId segment, Heading heading) {
  while (network[network[segment].exit(heading)].shape() == Shape::joint) {
    segment = network[network[segment].exit(heading)].beyond(heading).front();
  }
  const Box& box = network[network[segment].exit(heading)];
  return box.shape() == Shape::fork && contains(box.branches(), segment);
}

}  // namespace

Berths find_berths(const Network& network, const std::vector<const Journey*>& routes) {
  Table<SegmentId, Direction> through(network.segments.size());
  for (const Journey* route : routes) {
    for (const Leg& leg : route->legs) {
      const bool from_portal = leg.first_step == 0 && route->enters;
      const bool to_portal = leg.steps_end == route->steps.size() && route->leaves;
      for (StepIndex i = leg.first_step + (from_portal ? 0 : 1); i + (to_portal ? 0 : 1) < leg.steps_end;
           ++i) {
        const Step& step = route->steps[i];
        through[step.segment] = through[step.segment] | only(step.heading);
      }
    }
  }

  // Neighbours on plain track have the same answer, and in order of rank one of them is known already.
  std::vector<SegmentId> ranked = network.segments.ids();
  std::ranges::sort(ranked, {}, [&](SegmentId id) { return network[id].rank; });
  Berths beside_another(network.segments.size());
  Berths berths(network.segments.size());
  for (const SegmentId id : ranked) {
    const Box& behind = network[network[id].a_box];
    beside_another[id] = behind.shape() == Shape::joint ? beside_another[behind.a.front()] != 0
                                                        : branches_off(network, id, Heading::ab) ||
                                                              branches_off(network, id, Heading::ba);
    berths[id] = network[id].direction != Direction::both ||
                 (beside_another[id] != 0 && through[id] != Direction::both);
  }
  return berths;
}

}  // namespace railmesh::planner
