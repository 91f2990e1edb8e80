#include "verify/layouts/story.hpp"

#include <fmt/format.h>

namespace railmesh::layouts {
namespace {

// A train is said to wait on the first segment of its section, and to run over the rest as it leaves.
class Narrator {
 public:
  explicit Narrator(const Model& model)
      : model_(model), layout_(model.layout), network_(model.layout.network), state_(model.initial()) {}

  void tell(const Transition& step) {
    const State next = model_.after(state_, step);
    switch (step.kind) {
      case Transition::Kind::set:
        say("Route {} is set{}.", layout_.routes[step.route].name, locks_of(step.route));
        break;
      case Transition::Kind::cancel: say("Route {} is cancelled.", layout_.routes[step.route].name); break;
      case Transition::Kind::enter:
        train_at(step.place.segment) = ++trains_entered_;
        say("Train {} enters on {}.", trains_entered_, network_[step.place.segment].name);
        break;
      case Transition::Kind::reverse:
        reversed_.insert(train_at(step.place.segment));
        say("{}reverses at the buffer stop.", approach(step.place));
        break;
      case Transition::Kind::move: tell_move(step.place, next); break;
    }
    state_ = next;
  }

  CounterExample end_in_accident(const Transition& step) {
    const Hazard hazard = *model_.hazard(state_, step);
    Finding& finding = example_.finding;
    finding.rule = name_of(hazard);
    const int train = train_at(step.place.segment);
    const SegmentId to = model_.next_segment(state_, step.place);
    const std::string outcome = what_befalls(hazard, step.place, to);
    say("{}{}.", approach(step.place) + passing(step.place, to), outcome);
    const auto route = route_of_.find(train);
    finding.text = fmt::format(
        "train {}{} {}", train,
        route == route_of_.end() ? "" : fmt::format(", on route {},", layout_.routes[route->second].name),
        outcome);
    return example_;
  }

  CounterExample end_in_deadlock() {
    Finding& finding = example_.finding;
    finding.rule = "deadlock";
    if (const auto lock = model_.lock_left_behind(state_)) {
      finding.boxes = {lock->second};
      finding.text = fmt::format("route {} still holds {}, and no train is left to release it",
                                 layout_.routes[lock->first].name, network_[lock->second].name);
      return example_;
    }
    while (const auto step = next_step()) tell(*step);
    finding.text = "the layout can never be cleared again" + where_trains_stand();
    return example_;
  }

 private:
  template <typename... Values>
  void say(fmt::format_string<Values...> sentence, Values&&... values) {
    example_.steps.push_back(fmt::format(sentence, std::forward<Values>(values)...));
  }

  int& train_at(SegmentId segment) { return trains_[model_.sections.of[segment]]; }

  [[nodiscard]] std::string locks_of(RouteId id) const {
    std::vector<std::string> locks;
    for (const auto* column : {&layout_.routes[id].points, &layout_.routes[id].flank}) {
      for (const auto& [point, branch] : *column) {
        locks.push_back(fmt::format("{} to {}", network_[point].name, network_[branch].name));
      }
    }
    return locks.empty() ? "" : fmt::format(", and locks {}", fmt::join(locks, ", "));
  }

  // "Train 1 ", or "Train 1 runs over B, C and ".
  std::string approach(HeadedSegment last) {
    std::vector<std::string_view> over;
    for (const SegmentId id : model_.sections.all[model_.sections.of[last.segment]].segments) {
      over.push_back(network_[id].name);
    }
    if (last.heading == Heading::ba) std::ranges::reverse(over);
    std::string train = fmt::format("Train {} ", train_at(last.segment));
    if (over.size() == 1) return train;
    return fmt::format("{}runs over {} and ", train, fmt::join(over.begin() + 1, over.end(), ", "));
  }

  // "passes S1 and ", or nothing.
  std::string passing(HeadedSegment from, SegmentId to) {
    const auto route = model_.green_route(state_, from.segment, to);
    if (!route) return "";
    route_of_[train_at(from.segment)] = *route;
    return fmt::format("passes {} and ", layout_.signals[layout_.routes[*route].signal].name);
  }

  void tell_move(HeadedSegment from, const State& next) {
    const HeadedSegment to{model_.next_segment(state_, from), from.heading};
    const bool leaves = leads_out(network_, to);
    say("{}{} {}{}.", approach(from) + passing(from, to.segment), leaves ? "leaves by" : "enters",
        network_[to.segment].name, released_by(next));
    if (!leaves) train_at(to.segment) = train_at(from.segment);
  }

  [[nodiscard]] std::string released_by(const State& next) const {
    std::vector<std::string_view> released;
    for (const RouteId id : model_.area.routes) {
      const std::vector<PointEntry>& points = layout_.routes[id].points;
      for (std::size_t nth = 0; nth < points.size(); ++nth) {
        if (model_.holds(state_, id, nth) && !model_.holds(next, id, nth)) {
          released.push_back(network_[points[nth].point].name);
        }
      }
    }
    return released.empty() ? "" : fmt::format(", which releases {}", fmt::join(released, ", "));
  }

  [[nodiscard]] SegmentId where_train_stands(SectionId section) const {
    return model_.sections.all[section].first(*model_.train_in(state_, section));
  }

  std::string what_befalls(Hazard hazard, HeadedSegment from, SegmentId to) {
    Finding& finding = example_.finding;
    if (hazard == Hazard::derailment) {
      const BoxId point = box_ahead(network_, from);
      finding.segments = {from.segment};
      finding.boxes = {point};
      return fmt::format("derails at {}, which it reaches from {} while it lies to {}", network_[point].name,
                         network_[from.segment].name, network_[model_.branch_set(state_, point)].name);
    }
    if (hazard == Hazard::collision) {
      finding.segments = {where_train_stands(model_.sections.of[to])};
      return fmt::format("runs into train {} on {}", train_at(to), network_[finding.segments[0]].name);
    }
    finding.segments = {to};
    return fmt::format("enters {} against its direction", network_[to].name);
  }

  bool helps_a_train_on(const Transition& step) {
    if (step.kind == Transition::Kind::reverse) return !reversed_.contains(train_at(step.place.segment));
    if (step.kind == Transition::Kind::move)
      return !model_.forgotten_point(state_, step) && !model_.hazard(state_, step);
    return step.kind == Transition::Kind::set &&
           model_.is_approached(state_, layout_.routes[step.route].signal);
  }

  // No train enters or reverses again, and no route is cancelled, so these run out.
  std::optional<Transition> next_step() {
    std::vector<Transition> steps;
    model_.list_steps(state_, steps);
    const auto found =
        std::ranges::find_if(steps, [&](const Transition& step) { return helps_a_train_on(step); });
    return found == steps.end() ? std::nullopt : std::optional(*found);
  }

  std::string where_trains_stand() {
    std::string text;
    for (const SectionId id : model_.area.sections) {
      const auto heading = model_.train_in(state_, id);
      if (!heading) continue;
      const HeadedSegment at{model_.sections.all[id].last(*heading), *heading};
      const auto signal = segments_ahead(network_, at).empty()
                              ? std::nullopt
                              : layout_.signal_between(at.segment, model_.next_segment(state_, at));
      example_.finding.segments.push_back(at.segment);
      text += fmt::format("{} train {} waits on {} before {}", text.empty() ? ":" : ";", trains_[id],
                          network_[at.segment].name,
                          signal ? layout_.signals[*signal].name : network_[box_ahead(network_, at)].name);
    }
    return text;
  }

  const Model& model_;
  const Signalling& layout_;
  const Network& network_;
  State state_;
  int trains_entered_ = 0;
  std::map<SectionId, int> trains_;  // the last to have entered each section
  std::map<int, RouteId> route_of_;
  std::set<int> reversed_;
  CounterExample example_;
};

}  // namespace

CounterExample tell_accident(const Model& model, std::span<const Transition> steps) {
  Narrator narrator(model);
  for (const Transition& step : steps.first(steps.size() - 1)) narrator.tell(step);
  return narrator.end_in_accident(steps.back());
}

CounterExample tell_deadlock(const Model& model, std::span<const Transition> steps) {
  Narrator narrator(model);
  for (const Transition& step : steps) narrator.tell(step);
  return narrator.end_in_deadlock();
}

}  // namespace railmesh::layouts
