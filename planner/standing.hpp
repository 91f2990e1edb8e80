#pragma once

// Where on a segment a train stands, and what it may then be standing on.

#include "domain/scenario.hpp"
#include "planner/journey.hpp"

namespace railmesh::planner {

// Places that are computed in two ways may differ by this much.
inline constexpr Metres kRounding = 1e-6;

// A train is at a halt while its front is no further from it than its own length and this.
inline constexpr Metres kHaltReach = 50;

// A journey in the making, with all that it is made from.
struct Draft {
  const Scenario& scenario;
  const Beacons& beacons;
  TrainId id;
  Journey journey;

  [[nodiscard]] const Train& train() const { return scenario[id]; }
  [[nodiscard]] const TrainType& type() const { return scenario.type_of(id); }
  [[nodiscard]] Metres stand_off_in(const Step& step) const {
    return stand_off(type(), scenario.settings.overlap, step.pull);
  }
  [[nodiscard]] Curve stop_at(const Step& step, Metres aim) const {
    return stop_curve(type(), aim, stand_off_in(step), step.pull);
  }

  [[noreturn]] void refuse(std::string_view why) const;
};

// How far back the front may really be when the train has arrived at `aim` on a leg.
Metres lowest_head(const Draft& draft, const Leg& leg, Metres aim);

// Every box from here on may still be uncleared then.
Metres lowest_rear(const Draft& draft, const Leg& leg, Metres aim);

// How far beyond its aim at a halt a train may come to rest.
Metres room_at_halt(const Draft& draft, const Step& step);

// Each of these keeps the train clear of level crossings where it fits.
Metres aim_in_segment(const Draft& draft, const Leg& leg, const Step& step);
Metres aim_at_halt(const Draft& draft, const Leg& leg, const Step& step, Metres halt);
Metres starting_place(const Draft& draft, const Step& step);

}  // namespace railmesh::planner
