#include "verify/protocol/verify.hpp"

#include <fmt/core.h>

#include <set>

#include "verify/protocol/counter_example.hpp"
#include "verify/protocol/playback.hpp"
#include "verify/search/budget.hpp"

namespace railmesh::verify {
namespace {

// How hard to look for a shorter story than the reduced search has found.
constexpr std::size_t kStatesForShortest = 200'000;

// A close-up drops the messages of a train's earlier lives, and a prompt box has none in the air. Wherever
// one can arrive, its version must be the very number that it had.
Numbering numbering_for(const View& view, const Faults& faults) {
  const bool keeps_old_messages = view.others == Pace::slow || (view.focus && !view.close_up());
  return faults.wipes > 0 && !keeps_old_messages ? Numbering::epochs : numbering_for_story(faults);
}

// The searches of one verification.
class Verifier {
 public:
  Verifier(const Scenario& scenario, const Plan& plan, const Options& options)
      : scenario_(scenario),
        plan_(plan),
        options_(options),
        faults_(options.faults),
        budget_(options.limits) {}

  Result verify() {
    if (options_.reduce) {
      search_line_then_boxes();
    } else {
      passes({}, faults_);
    }
    result_.extent = budget_.spent();
    return std::move(result_);
  }

 private:
  // Without faults first, so that a story has none unless it needs them.
  void search_line_then_boxes() {
    const View line{.others = Pace::prompt};
    if (!passes(line, {})) return;
    Faults of_line = faults_;
    of_line.pulses = 0;  // only a slow box has them
    if (of_line != Faults{} && !passes(line, of_line)) return;
    std::set<BoxId> visited;
    for (const auto& journey : plan_.journeys) {
      for (const BoxId box : journey->boxes()) visited.insert(box);
    }
    for (const BoxId box : visited) {
      if (!box_passes(box)) return;
    }
  }

  // A close-up has runs that the real line has not, so only the real line can confirm a failure.
  bool box_passes(BoxId box) {
    if (close_up_passes(box)) return true;
    return result_.verdict == Verdict::ok && passes({box, Pace::prompt}, {}) &&
           (faults_ == Faults{} || passes({box, Pace::prompt}, faults_));
  }

  bool close_up_passes(BoxId box) {
    const View view{box, Pace::ideal};
    Line line(scenario_, plan_, numbering_for(view, faults_));
    System system(line, view, options_.old_messages);
    Reduction reduction(system, line.initial(faults_));
    if (run(reduction, view).verdict != Verdict::ok) return false;

    // It left out stale messages and the asides of replies, so the cores must be seen to ignore those.
    const bool has_one_life = faults_.wipes == 0;
    const auto is_covered = [&](const Reply& reply) {
      const TrainModel& train = line.trains[reply.train];
      return train.ignores_when_stale(reply) && train.acts_on_gist_alone(reply) &&
             (has_one_life || train.ignores_in_other_lives(reply));
    };
    return line.boxes[box].treats_stale_requests_alike() &&
           (has_one_life || line.boxes[box].ignores_other_lives()) &&
           std::ranges::all_of(line.boxes[box].replies(), is_covered);
  }

  bool passes(const View& view, const Faults& faults) {
    Line line(scenario_, plan_, numbering_for(view, faults));
    System system(line, view, options_.old_messages);
    Reduction reduction(system, line.initial(faults));
    const Outcome outcome = run(reduction, view);
    if (outcome.violation || outcome.jammed) {
      result_.verdict = outcome.verdict;
      result_.counter_examples.push_back(shortest_story(faults, reduction.failure_of(outcome)));
    }
    return outcome.verdict == Verdict::ok;
  }

  CounterExample shortest_story(const Faults& faults, Failure failure) {
    Line line(scenario_, plan_, numbering_for_story(faults));
    System system(line, {}, options_.old_messages);
    prune(system, failure);
    if (failure.stuck.empty() && options_.reduce) look_for_shorter(system, faults, failure);
    return tell(system, failure);
  }

  void look_for_shorter(System& system, const Faults& faults, Failure& failure) {
    Reduction everything(system, system.line().initial(faults));
    Model model = everything.model();
    model.goals = 0;
    Limits limits = budget_.left();
    limits.states = std::min(limits.states, kStatesForShortest);
    const Outcome outcome = search(model, limits);
    if (outcome.violation) failure = everything.failure_of(outcome);
  }

  Outcome run(Reduction& reduction, const View& view) {
    const Outcome outcome = search(reduction.model(), budget_.left());
    budget_.spend(outcome.extent);
    if (outcome.verdict == Verdict::unknown) {
      result_.verdict = Verdict::unknown;
      result_.limit = outcome.limit;
      result_.remark = fmt::format("the search of {} got {} moves deep",
                                   view.focus ? "box " + scenario_[*view.focus].name : "the whole line",
                                   outcome.extent.depth);
    }
    return outcome;
  }

  const Scenario& scenario_;
  const Plan& plan_;
  const Options& options_;
  Faults faults_;
  Budget budget_;
  Result result_;
};

}  // namespace

Result verify_protocol(const Scenario& scenario, const Plan& plan, const Options& options) {
  const auto [crashes, cancels, pulses, wipes] = options.faults;
  require(
      std::max({crashes, cancels, pulses, wipes}) <= kMaxFaults && options.old_messages <= kMaxOldMessages,
      "the options are within their bounds");
  return Verifier(scenario, plan, options).verify();
}

}  // namespace railmesh::verify
