#include "cli/summary.hpp"

#include <fmt/format.h>

#include <cmath>

namespace railmesh::cli {
namespace {

struct RunTotals {
  explicit RunTotals(const simulator::Outcome& outcome) {
    for (const simulator::TrainOutcome& train : outcome.trains) {
      finished += train.finished_at ? 1 : 0;
      stops += train.stops_served;
      kilometres += train.distance / 1000;
    }
    for (const std::uint32_t count : outcome.faults) faults += count;
  }
  std::size_t finished = 0;
  std::size_t stops = 0;
  std::size_t faults = 0;
  double kilometres = 0;
};

void print_some(std::string_view title, std::span<const Finding> findings) {
  constexpr std::size_t kShown = 10;
  if (findings.empty()) return;
  fmt::print("{} ({}):\n", title, findings.size());
  print_findings(findings.first(std::min(findings.size(), kShown)));
  if (findings.size() > kShown)
    fmt::print("  and {} more; --json lists them all\n", findings.size() - kShown);
}

}  // namespace

Json summary_json(const simulator::Outcome& outcome, const Scenario& scenario, std::uint64_t seed,
                  Seconds wall_time) {
  const RunTotals totals(outcome);
  const auto rounded = [](double value) { return std::round(value * 1000) / 1000; };
  Json by_kind = Json::object();
  for (std::size_t kind = 0; kind < kFaultKinds; ++kind) {
    if (outcome.faults[kind] > 0)
      by_kind[std::string(name_of(static_cast<FaultKind>(kind)))] = outcome.faults[kind];
  }
  return {{"verdict", name_of(outcome.verdict)},
          {"simulated_s", rounded(outcome.simulated)},
          {"trains", scenario.trains.size()},
          {"finished", totals.finished},
          {"stops_served", totals.stops},
          {"train_km", rounded(totals.kilometres)},
          {"messages", outcome.messages},
          {"faults", totals.faults},
          {"faults_by_kind", by_kind},
          {"violations", to_json(outcome.violations)},
          {"alarms", to_json(outcome.alarms)},
          {"seed", seed},
          {"speed_reached", rounded(outcome.simulated / wall_time)}};
}

void print_summary(const simulator::Outcome& outcome, const Scenario& scenario, std::uint64_t seed,
                   Seconds wall_time) {
  const RunTotals totals(outcome);
  const auto repeating = std::ranges::count_if(scenario.trains, &Train::repeat);
  fmt::print("{}: {}\n", printable(scenario.name), painted(outcome.verdict));
  fmt::print("  {} of {} trains finished{}, with {} stops served over {:.1f} train-km\n", totals.finished,
             scenario.trains.size(), repeating > 0 ? fmt::format(" ({} repeat)", repeating) : "",
             totals.stops, totals.kilometres);
  fmt::print("  {} simulated in {:.2f} s, at {:.0f} times real time\n", clock_time(outcome.simulated),
             wall_time, outcome.simulated / wall_time);
  fmt::print("  {} messages, {} faults, seed {}\n", outcome.messages, totals.faults, seed);
  print_some("Violations", outcome.violations);
  print_some("Alarms", outcome.alarms);
}

}  // namespace railmesh::cli
