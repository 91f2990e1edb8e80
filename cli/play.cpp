#include "cli/play.hpp"

#include <fmt/core.h>

#include <chrono>
#include <thread>

#include "cli/interrupt.hpp"
#include "cli/output_files.hpp"
#include "cli/pages.hpp"
#include "cli/strip.hpp"
#include "cli/summary.hpp"
#include "simulator/trace.hpp"

namespace railmesh::cli {
namespace {

using WallClock = std::chrono::steady_clock;

constexpr Seconds kSliceOfWallTime = 0.02;
constexpr Seconds kUnpacedSlice = 60;
constexpr std::uint64_t kDefaultSeed = 1;

Seconds seconds_since(WallClock::time_point start) {
  return std::chrono::duration<double>(WallClock::now() - start).count();
}

// Keeps simulated time from running ahead of the wall clock. Time that slow controllers have lost is made up
// only in small part, so that the line never races.
class Pacer {
 public:
  // Waits as long as the slice should take, and returns its simulated length.
  Seconds next_slice(std::optional<double> speed) {
    if (!speed) return kUnpacedSlice;
    const auto slice =
        std::chrono::duration_cast<WallClock::duration>(std::chrono::duration<double>(kSliceOfWallTime));
    due_ = std::max(due_, WallClock::now() - 10 * slice) + slice;
    std::this_thread::sleep_until(due_);
    return *speed * kSliceOfWallTime;
  }

  Seconds next_slice(const web::Controls& controls) {
    return controls.step + next_slice(controls.paused ? 0 : controls.speed);
  }

 private:
  WallClock::time_point due_ = WallClock::now();
};

}  // namespace

void add_play_options(CLI::App& command, PlayOptions& options) {
  command.add_option("FILE", options.file, "The scenario")->required();
  command.add_flag("--json", options.json, "Print one JSON object");
  command.add_option("--seed", options.seed, "Decides every random choice (default: the scenario's, or 1)")
      ->check(CLI::NonNegativeNumber);
  command.add_option("--trace", options.trace, "Write what really happens to this file, as JSON Lines");
  command.add_option("--report", options.report, "Write a replay of the run to this HTML file");
  CLI::Option* web = command.add_option("--web", options.web,
                                        "Serve the live control room on this port (0: any that is free)");
  command.add_option("--web-address", options.web_address, "The address to serve it on")
      ->capture_default_str()
      ->needs(web);
}

void prepare_play(const PlayOptions& options, const Scenario& scenario, const Plan& plan) {
  if (scenario.interlocking) {
    throw InputError(scenario.source,
                     "a layout with signals and routes cannot be run; use check or verify on it");
  }
  check_output(options.trace, "the trace", options.file);
  check_output(options.report, "the report", options.file);
  spare(options.trace, "the trace", options.report);
  catch_interrupts();
  if (plan.deadlocks.empty()) return;
  fmt::print(stderr, "Warning: this scenario can deadlock.\n");
  print_findings(plan.deadlocks, stderr);
}

Exit play(const PlayOptions& options, const Scenario& scenario, const Plan& plan,
          simulator::Controllers& controllers) {
  std::optional<simulator::TraceWriter> trace;
  std::vector<Observer*> observers;
  if (!options.trace.empty()) observers.push_back(&trace.emplace(scenario, options.trace));
  Pages pages(options, scenario, observers);
  std::optional<Strip> strip;
  if (is_terminal(stderr) && !options.json) strip.emplace(scenario);

  const std::uint64_t seed = options.seed.value_or(scenario.seed.value_or(kDefaultSeed));
  simulator::Session session(scenario, plan, seed, controllers, observers);
  const auto began = WallClock::now();
  Pacer pacer;
  bool more = true;
  while (more && !interrupted) {
    const std::optional<web::Controls> controls = pages.consult(session);
    const Seconds slice = controls ? pacer.next_slice(*controls) : pacer.next_slice(options.speed);
    more = session.run_until(session.now() + slice);
    if (strip) strip->draw(session);
  }
  if (strip) strip->erase();
  if (trace) trace->close();

  // An interrupted run has no answer, unless it has found harm already.
  simulator::Outcome outcome = session.outcome();
  if (more) fmt::print(stderr, "Interrupted at {}.\n", clock_time(outcome.simulated));
  if (more && outcome.verdict == Verdict::ok) outcome.verdict = Verdict::unknown;
  Json summary = summary_json(outcome, scenario, seed, seconds_since(began));
  options.amend_json(summary);
  if (options.json) {
    print_json(summary);
  } else {
    print_summary(outcome, scenario, seed, seconds_since(began));
  }
  std::fflush(stdout);  // the control room lingers a moment, for a browser to fetch the end
  pages.finish(outcome, summary);
  return exit_for(outcome.verdict);
}

}  // namespace railmesh::cli
