#include "verify/protocol/course.hpp"

#include <map>

namespace railmesh::verify {
namespace {

class CourseLayer {
 public:
  CourseLayer(const Scenario& scenario, const Journey& journey, Metres length)
      : scenario_(scenario), journey_(journey), length_(length), head_(journey.start()) {}

  std::vector<Position> lay() {
    stand_at_start();
    const LegIndex legs = journey_.lap ? journey_.lap->from : journey_.legs.end_id();
    Table<LegIndex, std::uint32_t> first_places;
    for (LegIndex leg{}; leg < legs; ++leg) {
      first_places.push_back(places_.size());
      run(leg);
      if (leg + 1 < journey_.legs.size()) reverse(leg);
    }
    if (journey_.lap) {
      places_.back().next.to = first_places[journey_.lap->to];
    } else {
      leave_by({});
    }
    return std::move(places_);
  }

 private:
  void stand_at_start() {
    if (journey_.enters) return;
    here_.segments = {journey_.steps.front().segment};
    for (GateIndex gate{}; gate < journey_.legs.front().gates_end && journey_.gates[gate].at < head_;
         ++gate) {
      come_onto(gate);
    }
  }

  [[nodiscard]] Metres end_of(LegIndex leg) const {
    const bool last = leg + 1 == journey_.legs.size();
    if (last && journey_.leaves) return kInfinity;
    const CallIndex calls_end = journey_.calls_end(leg);
    if (calls_end == journey_.legs[leg].first_call) return head_;
    return std::max(head_, journey_.calls[calls_end - 1].curve.aim);
  }

  // A leg begins with the gates that the train may be on. Some are in truth behind it, and some ahead.
  void find_ends(const Leg& leg) {
    const auto is_under = [&](GateIndex gate) { return came_.contains(journey_.gates[gate].box); };
    GateIndex gate = leg.first_gate;
    while (gate < leg.gates_end && !is_under(gate) && journey_.gates[gate].at < head_ - length_ / 2) ++gate;
    here_.behind = gate;
    while (gate < leg.gates_end && is_under(gate)) ++gate;
    here_.ahead = gate;
  }

  void run(LegIndex number) {
    const Leg& leg = journey_.legs[number];
    const Metres end = end_of(number);
    leg_ = number;
    since_.reset();
    first_stand_ = head_;
    find_ends(leg);
    while (true) {
      const Metres front = here_.ahead < leg.gates_end ? journey_.gates[here_.ahead].locked_from : kInfinity;
      const Metres rear =
          here_.behind < here_.ahead ? journey_.gates[here_.behind].locked_to + length_ : kInfinity;
      if (std::min(front, rear) >= end) break;
      head_ = std::min(front, rear);
      if (front <= rear) {
        pass(here_.ahead);
      } else {
        clear(here_.behind);
      }
    }
    head_ = end;
  }

  // Of the place that ends at `head_`. A train stands where its leg begins, and otherwise half way along.
  [[nodiscard]] std::optional<Whereabouts> whereabouts() const {
    using enum Whereabouts::Presence;
    if (here_.segments.empty()) return Whereabouts{.place = places_.empty() ? not_entered : left};
    if (since_ && first_stand_ > head_) return std::nullopt;
    const Metres head = since_ ? std::max(first_stand_, (*since_ + head_) / 2) : first_stand_;
    const Leg& leg = journey_.legs[leg_];
    StepIndex number = leg.first_step;
    while (number + 1 < leg.steps_end && journey_.steps[number].end < head) ++number;
    CallIndex call = leg.first_call;
    while (call < journey_.calls_end(leg_) && !journey_.calls[call].reverses &&
           journey_.calls[call].curve.aim < head) {
      ++call;
    }
    const Step& step = journey_.steps[number];
    return Whereabouts{on_line, step.segment, scenario_[step.segment].along(step.heading, head - step.start),
                       step.heading, static_cast<std::uint32_t>(index(call))};
  }

  void leave_by(Stride stride) {
    stride.head = head_;
    stride.to = places_.size() + 1;
    here_.whereabouts = whereabouts();
    places_.emplace_back(here_).next = stride;
    since_ = head_;
    if (stride.kind == Stride::Kind::rear) first_stand_ = head_ + kPassingMargin;
  }

  void come_onto(GateIndex gate) {
    here_.under.push_back(spot_of(scenario_, journey_, gate));
    came_[journey_.gates[gate].box] = journey_.gates[gate].passage.heading;
  }

  void pass(GateIndex gate) {
    const auto entered = beyond(scenario_, journey_, gate);
    leave_by({.kind = Stride::Kind::front,
              .gate = gate,
              .spot = spot_of(scenario_, journey_, gate),
              .segment = entered});
    if (entered) here_.segments.push_back(*entered);
    come_onto(gate);
    ++here_.ahead;
  }

  void clear(GateIndex gate) {
    Stride stride{.kind = Stride::Kind::rear, .gate = gate, .spot = spot_of(scenario_, journey_, gate)};
    const BoxId box = stride.spot.box;
    if (came_[box] == journey_.gates[gate].passage.heading) stride.counted = came_[box];
    if (scenario_[box].shape() != Shape::across && !(gate == 0 && journey_.enters)) {
      stride.segment = here_.segments.front();
    }
    leave_by(stride);
    if (stride.segment) here_.segments.erase(here_.segments.begin());
    std::erase_if(here_.under, [&](const Spot& spot) { return spot.box == box; });
    came_.erase(box);
    ++here_.behind;
  }

  void reverse(LegIndex leg) {
    leave_by({.kind = Stride::Kind::reverse});
    std::ranges::reverse(here_.segments);
    head_ = 2 * journey_.steps[journey_.legs[leg].steps_end - 1].end - head_ + length_;
  }

  const Scenario& scenario_;
  const Journey& journey_;
  Metres length_;
  Metres head_;
  LegIndex leg_;
  std::optional<Metres> since_;  // the front as it came to this place; none at the leg's first
  Metres first_stand_ = 0;       // the front stands no further back in this place
  Position here_;
  std::map<BoxId, Heading> came_;  // onto each box that is under the train
  std::vector<Position> places_;
};

}  // namespace

std::vector<Position> lay_course(const Scenario& scenario, const Journey& journey, Metres length) {
  return CourseLayer(scenario, journey, length).lay();
}

Spot spot_of(const Scenario& scenario, const Journey& journey, GateIndex gate) {
  const BoxId id = journey.gates[gate].box;
  const StepIndex step = journey.gates[gate].step;
  const SegmentId segment = journey.steps[step].segment;
  const Box& box = scenario[id];
  if (box.shape() == Shape::fork) return {id, box.way_between(segment, journey.steps[step + 1].segment)};
  return {id,
          static_cast<Way>(std::ranges::find(box.across, segment, &Across::segment) - box.across.begin())};
}

std::optional<SegmentId> beyond(const Scenario& scenario, const Journey& journey, GateIndex gate) {
  if (gate == 0 && journey.enters) return journey.steps.front().segment;
  const Shape shape = scenario[journey.gates[gate].box].shape();
  if (shape == Shape::across || shape == Shape::open_end) return std::nullopt;
  return journey.steps[journey.gates[gate].step + 1].segment;
}

}  // namespace railmesh::verify
