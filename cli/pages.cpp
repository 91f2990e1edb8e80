#include "cli/pages.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "cli/spare_inputs.hpp"
#include "formats/files.hpp"

namespace railmesh::cli {
namespace {

namespace fs = std::filesystem;

constexpr double kWatchableSpeed = 20;

bool may_write(const fs::path& file) {
  std::error_code unknown;
  if (fs::exists(file, unknown)) return !fs::is_directory(file, unknown) && access(file.c_str(), W_OK) == 0;
  const fs::path folder = fs::weakly_canonical(fs::absolute(file), unknown).parent_path();
  return fs::is_directory(folder, unknown) && access(folder.c_str(), W_OK) == 0;
}

// Before the run, so that a long one is not for nothing.
void check_report_path(const PlayOptions& options) {
  const Source report{options.report.string()};
  if (!may_write(options.report))
    throw InputError(report, "cannot write the report; name a file in a folder that you may write to");
  std::error_code unknown;
  if (fs::equivalent(options.trace, options.report, unknown))
    throw InputError(report, "the report would overwrite the trace; give it another name");

  // A pipe cannot be read a second time.
  if (fs::is_regular_file(options.file, unknown)) spare_inputs(options.file, options.report);
}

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
    check_report_path(options);
    observers.push_back(&recorder_.emplace(scenario));
  }
  if (!options.web) return;
  observers.push_back(&room_.emplace(scenario, web::Site::simulation,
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
