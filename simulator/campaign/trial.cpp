#include "simulator/campaign/trial.hpp"

#include "simulator/campaign/bad_day.hpp"
#include "simulator/campaign/shrink.hpp"
#include "simulator/memory/memory_controllers.hpp"

namespace railmesh::campaign {
namespace {

// When each train made each of its stops, and left the line.
class Timekeeper final : public Observer {
 public:
  explicit Timekeeper(const Scenario& scenario) : times_(scenario.trains.size()) {}

  void on_event(Seconds time, const Event& event) override {
    if (const auto* call = std::get_if<Called>(&event); call != nullptr && !call->departs)
      times_[call->train].push_back(time);
    if (const auto* moved = std::get_if<TrainMoved>(&event); moved != nullptr && moved->segments.empty())
      times_[moved->train].push_back(time);
  }

  // Summed over the trains, each at the last place that it reached in both runs.
  [[nodiscard]] Seconds behind(const Timekeeper& other) const {
    Seconds delay = 0;
    for (const TrainId train : times_.ids()) {
      const std::size_t both = std::min(times_[train].size(), other.times_[train].size());
      if (both > 0) delay += times_[train][both - 1] - other.times_[train][both - 1];
    }
    return delay;
  }

 private:
  Table<TrainId, std::vector<Seconds>> times_;
};

}  // namespace

TrialRunner::TrialRunner(const Scenario& line, std::span<const FaultKind> kinds, bool with_commands,
                         ControllersMaker real)
    : line_(line),
      plan_(make_plan(line)),
      kinds_(possible_kinds(line, kinds)),
      real_(std::move(real)),
      window_(simulator::simulate(line, plan_, 1, {&good_day_}).simulated) {
  if (!with_commands) good_day_.sightings.clear();
}

std::pair<Trial, Scenario> TrialRunner::run(std::uint64_t seed) const {
  const BadDay day = draw_bad_day(line_, kinds_, good_day_.sightings, window_, seed);

  // The times of departure, which the day has changed, bear only on an order that the planner chooses.
  const std::optional<Plan> own_plan =
      plan_.imposes_order ? std::optional(make_plan(day.scenario)) : std::nullopt;
  const Plan& plan = own_plan ? *own_plan : plan_;
  Marksman marksman(day, window_);
  SituationLog situations(line_);
  Timekeeper times(line_);
  const auto controllers = real_ ? real_(day.scenario, plan) : simulator::make_memory_controllers();
  simulator::Session session(day.scenario, plan, seed, *controllers, {&marksman, &situations, &times});
  marksman.aim_into(session);
  session.run_until(kInfinity);

  const simulator::Outcome outcome = session.outcome();
  Trial trial{seed, outcome.verdict, outcome.simulated, outcome.faults, situations.reached()};
  Scenario replay = day.scenario;
  if (day.only_kind && outcome.verdict == Verdict::ok && !real_) {
    replay.faults = line_.faults;
    Timekeeper undisturbed(line_);
    simulator::simulate(replay, plan, seed, {&undisturbed});
    trial.delayed_by = day.only_kind;
    trial.delay = times.behind(undisturbed);
    replay.faults = day.scenario.faults;
  }
  replay.faults.insert(replay.faults.end(), marksman.fired().begin(), marksman.fired().end());
  if (outcome.verdict == Verdict::ok) return {trial, std::move(replay)};

  replay = shrink(std::move(replay), outcome.verdict);
  const simulator::Outcome again = simulator::simulate(replay, make_plan(replay), seed);
  const bool replays = again.verdict == outcome.verdict;
  const Finding& last = (replays ? again : outcome).violations.back();
  trial.rule = last.rule;
  trial.text = last.text + (replays ? "" : " (seen with real daemons only; sim does not repeat it)");
  return {trial, std::move(replay)};
}

}  // namespace railmesh::campaign
