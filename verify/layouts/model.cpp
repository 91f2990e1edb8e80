#include "verify/layouts/model.hpp"

#include <utility>

namespace railmesh::layouts {
namespace {

bool is_on(const State& state, std::size_t bit) {
  return (static_cast<unsigned char>(state[bit / 8]) >> (bit % 8) & 1) != 0;
}

void put(State& state, std::size_t bit, bool on) {
  const int mask = 1 << (bit % 8);
  state[bit / 8] = static_cast<char>(on ? state[bit / 8] | mask : state[bit / 8] & ~mask);
}

bool share_a_bit(const State& one, const State& other) {
  for (std::size_t i = 0; i < one.size(); ++i) {
    if ((one[i] & other[i]) != 0) return true;
  }
  return false;
}

bool wants_other_branch(const std::vector<PointEntry>& column, const PointEntry& entry) {
  const auto branch = entry_for(column, entry.point);
  return branch && *branch != entry.segment;
}

}  // namespace

Model::Model(const Signalling& signalling, const Sections& merged, const Area& part,
             std::set<BoxId> remembered)
    : layout(signalling),
      sections(merged),
      area(part),
      remembered_(std::move(remembered)),
      trains_(sections.all.size()),
      lies_(layout.network.boxes.size()),
      locks_(layout.network.boxes.size()),
      routes_(layout.routes.size()),
      routes_from_(layout.signals.size()),
      releases_(layout.network.segments.size()) {
  lay_out_bits();
  for (const RouteId id : area.routes) index_route(id);
}

void Model::lay_out_bits() {
  std::set<BoxId> points;
  for (const SectionId id : area.sections) {
    trains_[id] = std::exchange(bits_, bits_ + 2);
    for (const Heading heading : {Heading::ab, Heading::ba}) {
      const BoxId box = box_ahead(layout.network, {sections.all[id].last(heading), heading});
      if (layout.network[box].shape() == Shape::fork && points.insert(box).second) lies_[box] = bits_++;
    }
  }
  for (const RouteId id : area.routes) {
    routes_[id] = {.green = bits_, .protects = bits_ + 1, .first_point = bits_ + 2};
    bits_ += 2 + layout.routes[id].points.size();
  }
}

void Model::index_route(RouteId id) {
  const SignalRoute& route = layout.routes[id];
  routes_[id].obstacles = obstacles_to(id);
  routes_from_[route.signal].push_back(id);
  for (const PointEntry& flank : route.flank) locks_[flank.point].push_back(routes_[id].protects);
  for (std::size_t nth = 0; nth < route.points.size(); ++nth) {
    const BoxId point = route.points[nth].point;
    locks_[point].push_back(routes_[id].first_point + nth);
    if (const auto segment = entry_for(route.release, point)) releases_[*segment].push_back({id, nth});
  }
}

State Model::obstacles_to(RouteId id) const {
  State obstacles = initial();
  for (const SegmentId segment : layout.routes[id].clear) {
    put(obstacles, train_bit(sections.of[segment], Heading::ab), true);
    put(obstacles, train_bit(sections.of[segment], Heading::ba), true);
  }
  put(obstacles, routes_[id].green, true);
  for (const RouteId other : area.routes) {
    if (other != id) add_conflicts(id, other, obstacles);
  }
  return obstacles;
}

// A flank lock is shared with whoever wants the point the same way: two routes may protect each other.
void Model::add_conflicts(RouteId id, RouteId other_id, State& obstacles) const {
  const SignalRoute& route = layout.routes[id];
  const SignalRoute& other = layout.routes[other_id];
  const RouteBits& bits = routes_[other_id];
  if (other.signal == route.signal || contains(route.red, other.signal)) put(obstacles, bits.green, true);
  if (contains(other.red, route.signal)) put(obstacles, bits.protects, true);
  for (const PointEntry& flank : other.flank) {
    if (wants_other_branch(route.points, flank) || wants_other_branch(route.flank, flank)) {
      put(obstacles, bits.protects, true);
    }
  }
  for (std::size_t nth = 0; nth < other.points.size(); ++nth) {
    const PointEntry& held = other.points[nth];
    if (entry_for(route.points, held.point) || wants_other_branch(route.flank, held)) {
      put(obstacles, bits.first_point + nth, true);
    }
  }
}

Model::Bit Model::train_bit(SectionId section, Heading heading) const {
  return trains_[section] + index(heading);
}

std::optional<Heading> Model::train_in(const State& state, SectionId section) const {
  for (const Heading heading : {Heading::ab, Heading::ba}) {
    if (is_on(state, train_bit(section, heading))) return heading;
  }
  return std::nullopt;
}

bool Model::is_approached(const State& state, SignalId signal) const {
  return train_in(state, sections.of[layout.signals[signal].from]) == layout.heading_of(signal);
}

// A train that is on its way out is gone, so any train on a portal segment is on its way in.
bool Model::waits_to_come_in(SectionId section) const {
  const SegmentId segment = sections.all[section].segments[0];
  return leads_out(layout.network, {segment, Heading::ab}) ||
         leads_out(layout.network, {segment, Heading::ba});
}

bool Model::holds(const State& state, RouteId route, std::size_t nth_point) const {
  return is_on(state, routes_[route].first_point + nth_point);
}

SegmentId Model::branch_set(const State& state, BoxId point) const {
  return layout.network[point].branches()[is_on(state, lies_[point]) ? 1 : 0];
}

bool Model::is_forgotten(const State& state, BoxId point) const {
  return layout.network[point].shape() == Shape::fork && !remembered_.contains(point) &&
         std::ranges::none_of(locks_[point], [&](Bit lock) { return is_on(state, lock); });
}

SegmentId Model::next_segment(const State& state, HeadedSegment from) const {
  const std::vector<SegmentId>& ahead = segments_ahead(layout.network, from);
  return ahead.size() == 1 ? ahead[0] : branch_set(state, box_ahead(layout.network, from));
}

std::optional<RouteId> Model::green_route(const State& state, SegmentId from, SegmentId to) const {
  if (const auto signal = layout.signal_between(from, to)) {
    for (const RouteId route : routes_from_[*signal]) {
      if (is_on(state, routes_[route].green)) return route;
    }
  }
  return std::nullopt;
}

bool Model::is_stopped(const State& state, SegmentId from, SegmentId to) const {
  return layout.signal_between(from, to) && !green_route(state, from, to);
}

// A train in a longer section may not have reached the signal yet.
bool Model::may_cancel(const State& state, RouteId route) const {
  if (!is_on(state, routes_[route].green)) return false;
  const SignalId signal = layout.routes[route].signal;
  const SectionId approach = sections.of[layout.signals[signal].from];
  return sections.all[approach].segments.size() > 1 || !is_approached(state, signal);
}

std::optional<Transition::Kind> Model::train_step(const State& state, HeadedSegment at) const {
  const std::vector<SegmentId>& ahead = segments_ahead(layout.network, at);
  if (ahead.empty()) return layout.may_reverse(at) ? std::optional(Transition::Kind::reverse) : std::nullopt;
  const auto stopped = [&](SegmentId to) { return is_stopped(state, at.segment, to); };
  const bool waits = is_forgotten(state, box_ahead(layout.network, at)) ? std::ranges::all_of(ahead, stopped)
                                                                        : stopped(next_segment(state, at));
  return waits ? std::nullopt : std::optional(Transition::Kind::move);
}

bool Model::may_enter(const State& state, HeadedSegment entrance) const {
  const SectionId section = sections.of[entrance.segment];
  if (leads_out(layout.network, entrance) || train_in(state, section)) return false;
  return !sections.all[section].is_prompt_entrance || train_step(state, entrance) == Transition::Kind::move;
}

void Model::list_steps(const State& state, std::vector<Transition>& steps) const {
  for (const HeadedSegment entrance : area.entrances) {
    const SectionId section = sections.of[entrance.segment];
    if (sections.all[section].is_prompt_entrance && train_in(state, section)) {
      steps.push_back({.kind = Transition::Kind::move, .place = entrance});
      return;
    }
  }
  for (const SectionId section : area.sections) {
    const auto heading = train_in(state, section);
    if (!heading) continue;
    const HeadedSegment at{sections.all[section].last(*heading), *heading};
    if (const auto kind = train_step(state, at)) steps.push_back({.kind = *kind, .place = at});
  }
  for (const HeadedSegment entrance : area.entrances) {
    if (may_enter(state, entrance)) steps.push_back({.kind = Transition::Kind::enter, .place = entrance});
  }
  for (const RouteId route : area.routes) {
    if (!share_a_bit(state, routes_[route].obstacles)) steps.push_back({Transition::Kind::set, route});
    if (may_cancel(state, route)) steps.push_back({Transition::Kind::cancel, route});
  }
}

std::optional<BoxId> Model::forgotten_point(const State& state, const Transition& step) const {
  if (step.kind != Transition::Kind::move) return std::nullopt;
  const BoxId box = box_ahead(layout.network, step.place);
  return is_forgotten(state, box) ? std::optional(box) : std::nullopt;
}

std::optional<Hazard> Model::hazard(const State& state, const Transition& step) const {
  if (step.kind != Transition::Kind::move) return std::nullopt;
  const Network& network = layout.network;
  const BoxId box = box_ahead(network, step.place);
  const HeadedSegment to{next_segment(state, step.place), step.place.heading};
  const bool trails = network[box].beyond(opposite(to.heading)).size() == 2;
  if (trails && branch_set(state, box) != step.place.segment) return Hazard::derailment;
  if (!leads_out(network, to) && train_in(state, sections.of[to.segment])) return Hazard::collision;
  if (!allows(network[to.segment].direction, to.heading)) return Hazard::direction;
  return std::nullopt;
}

State Model::after(State state, const Transition& step) const {
  const SectionId section = sections.of[step.place.segment];
  switch (step.kind) {
    case Transition::Kind::set: set_route(state, step.route); break;
    case Transition::Kind::cancel: cancel_route(state, step.route); break;
    case Transition::Kind::enter: put(state, train_bit(section, step.place.heading), true); break;
    case Transition::Kind::move: move_train(state, step.place); break;
    case Transition::Kind::reverse:
      put(state, train_bit(section, step.place.heading), false);
      put(state, train_bit(section, opposite(step.place.heading)), true);
      break;
  }
  return state;
}

void Model::set_route(State& state, RouteId id) const {
  const SignalRoute& route = layout.routes[id];
  for (const auto* column : {&route.flank, &route.points}) {
    for (const auto& [point, branch] : *column) {
      put(state, lies_[point], layout.network[point].branches()[1] == branch);
    }
  }
  for (std::size_t nth = 0; nth < route.points.size(); ++nth) put(state, routes_[id].first_point + nth, true);
  put(state, routes_[id].protects, true);
  put(state, routes_[id].green, true);
}

void Model::cancel_route(State& state, RouteId route) const {
  for (std::size_t nth = 0; nth < layout.routes[route].points.size(); ++nth) {
    put(state, routes_[route].first_point + nth, false);
  }
  put(state, routes_[route].green, false);
  let_go(state, route);
}

void Model::move_train(State& state, HeadedSegment from) const {
  const HeadedSegment to{next_segment(state, from), from.heading};
  put(state, train_bit(sections.of[from.segment], from.heading), false);
  if (!leads_out(layout.network, to)) put(state, train_bit(sections.of[to.segment], to.heading), true);
  if (const auto route = green_route(state, from.segment, to.segment)) {
    put(state, routes_[*route].green, false);
    let_go(state, *route);
  }
  for (const auto [route, nth_point] : releases_[to.segment]) {
    put(state, routes_[route].first_point + nth_point, false);
    let_go(state, route);
  }
}

// Flank points and red signals go with the last point, or as the train passes a route that has none.
void Model::let_go(State& state, RouteId id) const {
  const SignalRoute& route = layout.routes[id];
  bool holds_a_point = false;
  for (std::size_t nth = 0; nth < route.points.size(); ++nth) holds_a_point |= holds(state, id, nth);
  if (!holds_a_point) put(state, routes_[id].protects, false);
  for (const auto* column : {&route.flank, &route.points}) {
    for (const PointEntry& entry : *column) {
      if (is_forgotten(state, entry.point)) put(state, lies_[entry.point], false);
    }
  }
}

bool Model::has_train_inside(const State& state) const {
  return std::ranges::any_of(area.sections,
                             [&](SectionId id) { return train_in(state, id) && !waits_to_come_in(id); });
}

bool Model::is_at_rest(const State& state) const {
  const auto is_set = [&](RouteId id) {
    return is_on(state, routes_[id].green) || is_on(state, routes_[id].protects);
  };
  return std::ranges::none_of(area.routes, is_set) && !has_train_inside(state);
}

std::optional<std::pair<RouteId, BoxId>> Model::lock_left_behind(const State& state) const {
  if (has_train_inside(state)) return std::nullopt;
  for (const RouteId id : area.routes) {
    const std::vector<PointEntry>& points = layout.routes[id].points;
    for (std::size_t nth = 0; nth < points.size(); ++nth) {
      if (holds(state, id, nth) && !is_on(state, routes_[id].green)) return std::pair{id, points[nth].point};
    }
  }
  return std::nullopt;
}

}  // namespace railmesh::layouts
