#include "verify/layouts/verify_layout.hpp"

#include <fmt/core.h>

#include "verify/layouts/flank_claim.hpp"
#include "verify/layouts/story.hpp"
#include "verify/search/budget.hpp"

namespace railmesh::layouts {
namespace {

// Once a layout is known to be unsafe, other kinds of accident are sought only this far.
constexpr std::size_t kStatesForSecondFinding = 100'000;

// What ends a search: a Hazard, or one of these.
constexpr std::uint64_t kLockLeftBehind = names(Hazard{}).size();
constexpr std::uint64_t kForgottenPoint = kLockLeftBehind + 1;

constexpr verify::Goals kAtRest = 1;

verify::BytesView bytes_of(const State& state) {
  return {reinterpret_cast<const std::uint8_t*>(state.data()), state.size()};
}

// A move is the place of its step in the list for its state.
std::vector<Transition> steps_of(const Model& model, const verify::Trace& trace) {
  std::vector<Transition> steps;
  for (std::size_t i = 0; i < trace.moves.size(); ++i) {
    std::vector<Transition> possible;
    model.list_steps({trace.states[i].begin(), trace.states[i].end()}, possible);
    steps.push_back(possible[trace.moves[i]]);
  }
  return steps;
}

// Searches one area again and again: after each finding for those of other kinds, and after each
// forgotten point with that point remembered.
class AreaSearch {
 public:
  AreaSearch(const Signalling& layout, const Sections& sections, const Area& area, bool reduce,
             Result& result)
      : layout_(layout), sections_(sections), area_(area), result_(result) {
    if (!reduce) std::ranges::copy(layout.network.boxes.ids(), std::inserter(remembered_, remembered_.end()));
  }

  void run(verify::Budget& budget) {
    while (true) {
      verify::Limits limits = budget.left();
      if (is_unsafe()) limits.states = std::min(limits.states, kStatesForSecondFinding);
      const Model model(layout_, sections_, area_, remembered_);
      const verify::Outcome outcome = search(model, limits);
      if (!outcome.violation) {
        budget.spend(outcome.extent);
        return conclude(model, outcome);
      }
      learn_from(model, *outcome.violation);
    }
  }

 private:
  [[nodiscard]] bool is_unsafe() const { return !told_.empty() && *told_.begin() < kLockLeftBehind; }

  verify::Outcome search(const Model& model, const verify::Limits& limits) {
    const State initial = model.initial();
    return verify::search(
        {.initial = {initial.begin(), initial.end()},
         .expand = [&](auto state,
                       auto& expansion) { expand(model, {state.begin(), state.end()}, expansion); },
         .goals = told_.empty() ? kAtRest : 0},
        limits);
  }

  void expand(const Model& model, const State& state, verify::Expansion& expansion) {
    if (model.is_at_rest(state)) expansion.goals = kAtRest;
    steps_.clear();
    model.list_steps(state, steps_);
    for (verify::Move move = 0; move < steps_.size(); ++move) {
      const Transition& step = steps_[move];
      if (model.forgotten_point(state, step)) {
        expansion.violate(move, kForgottenPoint);
      } else if (const auto hazard = model.hazard(state, step)) {
        if (!told_.contains(index(*hazard))) expansion.violate(move, index(*hazard));
      } else {
        const State next = model.after(state, step);
        note_use(model, state, step);
        if (told_.empty() && model.lock_left_behind(next)) expansion.violate(move, kLockLeftBehind);
        expansion.add(move, bytes_of(next));
      }
    }
  }

  void note_use(const Model& model, const State& state, const Transition& step) {
    if (step.kind != Transition::Kind::move) return;
    const auto route = model.green_route(state, step.place.segment, model.next_segment(state, step.place));
    if (route) used_.insert(*route);
  }

  void learn_from(const Model& model, const verify::Trace& trace) {
    const std::vector<Transition> steps = steps_of(model, trace);
    if (trace.code == kForgottenPoint) {
      remembered_.insert(box_ahead(layout_.network, steps.back().place));
      return;
    }
    told_.insert(trace.code);
    result_.counter_examples.push_back(trace.code == kLockLeftBehind ? tell_deadlock(model, steps)
                                                                     : tell_accident(model, steps));
  }

  void conclude(const Model& model, const verify::Outcome& outcome) {
    if (is_unsafe()) return;
    if (outcome.doomed)
      result_.counter_examples.push_back(tell_deadlock(model, steps_of(model, *outcome.doomed)));
    if (outcome.limit != verify::Limit::none) {
      result_.limit = outcome.limit;
      return;
    }
    for (const RouteId route : area_.routes) {
      if (!used_.contains(route)) result_.counter_examples.push_back({useless(route)});
    }
  }

  // Any route can be set while the layout is empty, so the fault lies with the way to its signal.
  [[nodiscard]] Finding useless(RouteId id) const {
    const SignalRoute& route = layout_.routes[id];
    const Signal& signal = layout_.signals[route.signal];
    return {
        .rule = "useless-route",
        .text = fmt::format("no train can use route {}: none ever runs from {} to {} while it is set",
                            route.name, layout_.network[signal.from].name, layout_.network[signal.to].name),
        .segments = layout_.path_of(id).segments};
  }

  const Signalling& layout_;
  const Sections& sections_;
  const Area& area_;
  Result& result_;
  std::set<BoxId> remembered_;
  std::set<std::uint64_t> told_;
  std::set<RouteId> used_;
  std::vector<Transition> steps_;
};

Verdict verdict_of(const Result& result) {
  const auto is_accident = [](const CounterExample& example) {
    return example.finding.rule == "flank" || from_name<Hazard>(example.finding.rule);
  };
  if (std::ranges::any_of(result.counter_examples, is_accident)) return Verdict::unsafe;
  if (!result.counter_examples.empty()) return Verdict::stuck;
  return result.limit == verify::Limit::none ? Verdict::ok : Verdict::unknown;
}

}  // namespace

Result verify_layout(const Scenario& scenario, const Options& options) {
  const Signalling layout(scenario);
  const Sections sections = make_sections(layout, options.reduce);
  Result result{.sections = sections.all.size(), .counter_examples = false_flank_claims(layout)};

  verify::Budget budget(options.limits);
  for (const Area& area : independent_areas(layout, sections)) {
    AreaSearch(layout, sections, area, options.reduce, result).run(budget);
  }
  result.extent = budget.spent();
  result.verdict = verdict_of(result);
  return result;
}

}  // namespace railmesh::layouts
