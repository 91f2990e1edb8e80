#include "verify/verify.hpp"

#include <fmt/core.h>

#include <chrono>

#include "verify/counter_example.hpp"
#include "verify/reduction.hpp"
#include "verify/story.hpp"

namespace railmesh::verify {
namespace {

// How hard to look for a shorter story than the reduced search has found.
constexpr std::size_t kStatesForShortest = 200'000;

// The searches of one verification, and their common limits.
class Verifier {
 public:
  Verifier(const Scenario& scenario, const Plan& plan, const Options& options)
      : scenario_(scenario),
        plan_(plan),
        options_(options),
        faults_{options.crashes, options.cancels, options.pulses} {}

  Result verify() {
    if (options_.reduce) {
      search_line_then_boxes();
    } else {
      passes({}, faults_);
    }
    result_.extent.seconds = elapsed();
    return std::move(result_);
  }

 private:
  // Without faults first, so that a story has none unless it needs them.
  void search_line_then_boxes() {
    const View line{.others = Pace::prompt};
    if (!passes(line, {})) return;
    if (faults_.crashes + faults_.cancels > 0 && !passes(line, {faults_.crashes, faults_.cancels})) return;
    std::vector<bool> visited(scenario_.network.boxes.size());
    for (const auto& journey : plan_.journeys) {
      for (const BoxId box : journey->boxes()) visited[index(box)] = true;
    }
    for (const BoxId box : scenario_.network.boxes.ids()) {
      if (visited[index(box)] && !box_passes(box)) return;
    }
  }

  // A close-up has runs that the real line has not, so only the real line can confirm a failure.
  bool box_passes(BoxId box) {
    if (close_up_passes(box)) return true;
    return result_.verdict == Verdict::ok && passes({box, Pace::prompt}, {}) &&
           (faults_ == Faults{} || passes({box, Pace::prompt}, faults_));
  }

  bool close_up_passes(BoxId box) {
    Line line(scenario_, plan_);
    System system(line, {box, Pace::ideal}, options_.old_messages);
    Reduction reduction(system, line.initial(faults_));
    if (run(reduction, system.view()).verdict != Verdict::ok) return false;

    // It left out stale messages and the asides of replies, so the cores must be seen to ignore those.
    const auto is_covered = [&](const Reply& reply) {
      const TrainModel& train = line.trains[reply.train];
      return train.ignores_when_stale(reply) && train.acts_on_gist_alone(reply);
    };
    return line.boxes[box].treats_stale_requests_alike() &&
           std::ranges::all_of(line.boxes[box].replies(), is_covered);
  }

  bool passes(const View& view, const Faults& faults) {
    Line line(scenario_, plan_);
    System system(line, view, options_.old_messages);
    Reduction reduction(system, line.initial(faults));
    const Outcome outcome = run(reduction, view);
    if (outcome.verdict == Verdict::ok || outcome.verdict == Verdict::unknown)
      return outcome.verdict == Verdict::ok;

    Script script{options_.old_messages};
    std::vector<TrainId> stuck;
    reduction.append_failure(outcome, script.events, stuck);
    prune(line, script, stuck);
    if (stuck.empty() && options_.reduce) look_for_shorter(line, faults, script);
    result_.verdict = outcome.verdict;
    result_.counter_examples.push_back(tell(line, script, stuck));
    return false;
  }

  void look_for_shorter(Line& line, const Faults& faults, Script& script) {
    System system(line, {}, options_.old_messages);
    Reduction everything(system, line.initial(faults));
    Model model = everything.model();
    model.goals = 0;
    Limits limits = limits_left();
    limits.states = std::min(limits.states, kStatesForShortest);
    const Outcome outcome = search(model, limits);
    if (outcome.verdict == Verdict::unsafe) script.events = everything.events_of(outcome.violations.front());
  }

  Outcome run(Reduction& reduction, const View& view) {
    const Outcome outcome = search(reduction.model(), limits_left());
    result_.extent = in_all(outcome.extent);
    if (outcome.verdict == Verdict::unknown) {
      result_.verdict = Verdict::unknown;
      result_.limit = outcome.limit;
      result_.remark = fmt::format("the search of {} got {} moves deep",
                                   view.focus ? "box " + scenario_[*view.focus].name : "the whole line",
                                   outcome.extent.depth);
    } else {
      ++result_.searches;
    }
    return outcome;
  }

  Limits limits_left() {
    Limits limits = options_.limits;
    limits.states -= std::min(limits.states, result_.extent.states);
    limits.seconds -= elapsed();
    if (limits.progress)
      limits.progress = [this](const Extent& extent) { options_.limits.progress(in_all(extent)); };
    return limits;
  }

  [[nodiscard]] Extent in_all(const Extent& latest) const {
    const Extent& earlier = result_.extent;
    return {earlier.states + latest.states, earlier.transitions + latest.transitions, latest.depth,
            std::max(earlier.bytes, latest.bytes), elapsed()};
  }

  [[nodiscard]] Seconds elapsed() const {
    return std::chrono::duration<Seconds>(std::chrono::steady_clock::now() - began_).count();
  }

  const Scenario& scenario_;
  const Plan& plan_;
  const Options& options_;
  Faults faults_;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  Result result_;
};

// Whether the events that a search has added to a story change what the stuck trains wait for.
bool adds_to_jam(System& system, const Playback& story, const Script& longer,
                 const std::vector<TrainId>& stuck) {
  const World end = play(system, story.world, std::span(longer.events).subspan(story.played)).world;
  return describe_jam(system.line(), end, stuck).text != describe_jam(system.line(), story.world, stuck).text;
}

}  // namespace

Result verify_protocol(const Scenario& scenario, const Plan& plan, const Options& options) {
  require(std::max({options.crashes, options.cancels, options.pulses}) <= kMaxFaults &&
              options.old_messages <= kMaxOldMessages,
          "the options are within their bounds");
  return Verifier(scenario, plan, options).verify();
}

Result replay(const Scenario& scenario, const Plan& plan, const Script& script, const Limits& limits) {
  Line line(scenario, plan);
  System system(line, {}, script.old_messages);
  const Playback playback = play(system, start_for(line, script.events), script.events);
  Result result{.verdict = Verdict::unsafe};
  Script played = script;
  played.events.resize(playback.played);
  std::vector<TrainId> stuck;
  if (!playback.breach) {
    const Outcome outcome = search_on(line, playback.world, played, stuck, limits);
    result = {outcome.verdict, outcome.limit, outcome.extent};
    if (outcome.doomed && outcome.doomed->moves.empty() && !adds_to_jam(system, playback, played, stuck)) {
      played.events.resize(playback.played);
    }
    const bool whole = playback.played == script.events.size();
    result.remark =
        whole ? "every step was played" : fmt::format("step {} is no longer possible", playback.played + 1);
  }
  result.extent.states += playback.played + 1;
  if (result.verdict == Verdict::unsafe || result.verdict == Verdict::stuck) {
    result.counter_examples.push_back(tell(line, played, stuck));
  }
  return result;
}

}  // namespace railmesh::verify
