#pragma once

// A conventional interlocking and its trains, as states and steps.
//
// Trains have no names: a state says only which sections hold one, and which way it faces. So the states
// are finite, and one search covers any number of trains.

#include <set>
#include <string>

#include "verify/layouts/sections.hpp"

namespace railmesh::layouts {

using State = std::string;  // packed bits

struct Transition {
  enum class Kind : std::uint8_t { set, cancel, enter, move, reverse };
  Kind kind = Kind::set;
  RouteId route{};      // for set and cancel
  HeadedSegment place;  // for the others: where the train enters, or the last segment of its section
};

enum class Hazard : std::uint8_t { collision, derailment, direction };
constexpr auto names(Hazard /*unused*/) {
  return words("collision", "derailment", "direction");
}

class Model {
 public:
  // How a free point lies matters only if a train can run over it. Forgetting it saves up to half the
  // states for each point, so only those in `remembered` are kept; `forgotten_point` tells of a need for
  // more.
  Model(const Signalling& layout, const Sections& sections, const Area& area, std::set<BoxId> remembered);

  const Signalling& layout;
  const Sections& sections;
  const Area& area;

  [[nodiscard]] State initial() const { return State(bits_ / 8 + 1, '\0'); }
  void list_steps(const State& state, std::vector<Transition>& steps) const;
  [[nodiscard]] State after(State state, const Transition& step) const;

  // These two are asked before a step is taken, in this order.
  [[nodiscard]] std::optional<BoxId> forgotten_point(const State& state, const Transition& step) const;
  [[nodiscard]] std::optional<Hazard> hazard(const State& state, const Transition& step) const;

  // No route is set, and there is no train but those that wait to come in.
  [[nodiscard]] bool is_at_rest(const State& state) const;

  // A point that a route still holds although its signal is red and no train is left to release it.
  [[nodiscard]] std::optional<std::pair<RouteId, BoxId>> lock_left_behind(const State& state) const;

  [[nodiscard]] std::optional<Heading> train_in(const State& state, SectionId section) const;
  [[nodiscard]] bool is_approached(const State& state, SignalId signal) const;
  [[nodiscard]] bool waits_to_come_in(SectionId section) const;
  [[nodiscard]] bool holds(const State& state, RouteId route, std::size_t nth_point) const;
  [[nodiscard]] SegmentId branch_set(const State& state, BoxId point) const;

  // Where the track takes a train that moves on; there must be no buffer stop or portal ahead.
  [[nodiscard]] SegmentId next_segment(const State& state, HeadedSegment from) const;
  [[nodiscard]] std::optional<RouteId> green_route(const State& state, SegmentId from, SegmentId to) const;

 private:
  using Bit = std::uint32_t;

  struct RouteBits {
    Bit green = 0;
    Bit protects = 0;     // its flank points and red signals are held
    Bit first_point = 0;  // one bit for each of its points, while it holds that
    State obstacles;      // it can be set only while all of these bits are clear
  };
  struct Release {
    RouteId route{};
    std::size_t nth_point = 0;
  };

  void lay_out_bits();
  void index_route(RouteId id);
  [[nodiscard]] State obstacles_to(RouteId id) const;
  void add_conflicts(RouteId id, RouteId other_id, State& obstacles) const;

  [[nodiscard]] Bit train_bit(SectionId section, Heading heading) const;
  [[nodiscard]] bool is_forgotten(const State& state, BoxId point) const;
  [[nodiscard]] bool is_stopped(const State& state, SegmentId from, SegmentId to) const;
  [[nodiscard]] bool may_enter(const State& state, HeadedSegment entrance) const;
  [[nodiscard]] bool may_cancel(const State& state, RouteId route) const;
  [[nodiscard]] std::optional<Transition::Kind> train_step(const State& state, HeadedSegment at) const;
  [[nodiscard]] bool has_train_inside(const State& state) const;

  void set_route(State& state, RouteId route) const;
  void cancel_route(State& state, RouteId route) const;
  void move_train(State& state, HeadedSegment from) const;
  void let_go(State& state, RouteId route) const;

  Bit bits_ = 0;
  std::set<BoxId> remembered_;
  Table<SectionId, Bit> trains_;  // two bits, one for each heading
  Table<BoxId, Bit> lies_;
  Table<BoxId, std::vector<Bit>> locks_;
  Table<RouteId, RouteBits> routes_;
  Table<SignalId, std::vector<RouteId>> routes_from_;
  Table<SegmentId, std::vector<Release>> releases_;
};

}  // namespace railmesh::layouts
