#include "cli/pages.hpp"

#include <fmt/format.h>

#include "formats/files.hpp"

namespace railmesh::cli {
namespace {

constexpr double kWatchableSpeed = 20;

web::Summary report_summary(const simulator::Outcome& outcome, const Json& summary) {
  const auto count = [&](const char* key) { return summary[key].dump(); };
  return {.command = "Replay of a run with seed " + count("seed"),
          .verdict = outcome.verdict,
          .verdict_text = outcome.verdict == Verdict::unknown ? "interrupted" : "",
          .facts = {{"Simulated", clock_time(outcome.simulated)},
                    {"Trains finished", count("finished") + " of " + count("trains")},
                    {"Stops served", count("stops_served")},
                    {"Train-km", fmt::format("{:.1f}", summary["train_km"].get<double>())},
                    {"Messages", count("messages")},
                    {"Faults", count("faults")},
                    {"Alarms", fmt::to_string(outcome.alarms.size())},
                    {"Violations", fmt::to_string(outcome.violations.size())}}};
}

}  // namespace

Pages::Pages(const PlayOptions& options, const Scenario& scenario, std::vector<Observer*>& observers)
    : options_(options), scenario_(scenario) {
  if (!options.report.empty()) {
    observers.push_back(&recorder_.emplace(scenario));
  }
  if (!options.web) return;
  observers.push_back(&room_.emplace(scenario, web::PageKind::simulation,
                                     web::Listen{options.web_address, *options.web},
                                     options.speed.value_or(kWatchableSpeed)));
  std::FILE* stream = options.json ? stderr : stdout;
  fmt::print(stream, "The control room is at {}\n", room_->url());
  std::fflush(stream);
}

std::optional<web::Controls> Pages::consult(simulator::Session& session) {
  if (!room_) return std::nullopt;
  std::vector<TrainMoved> moving;
  for (const TrainId train : scenario_.trains.ids()) {
    if (session.world()[train].speed() > 0) moving.push_back(session.world()[train].position());
  }
  room_->tick(session.now(), moving);

  web::Controls controls = room_->take_controls();
  for (const Fault& fault : controls.faults) session.inject(fault);
  return controls;
}

void Pages::finish(const simulator::Outcome& outcome, const Json& summary) {
  if (room_) room_->finish(outcome.simulated, outcome.verdict);
  if (recorder_)
    write_file(options_.report, recorder_->report(report_summary(outcome, summary), outcome.simulated));
}

}  // namespace railmesh::cli
