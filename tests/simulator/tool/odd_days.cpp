// odd_days FIRST_SEED LINES DAYS_EACH FOLDER: bad days on random lines, for tools/odd-days.
//
// Prints a line of JSON for each day, which names its scenario in FOLDER and, if it ended well, its trace.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "formats/files.hpp"
#include "formats/scenario_file.hpp"
#include "simulator/campaign/campaign.hpp"
#include "simulator/memory/memory_controllers.hpp"
#include "simulator/trace.hpp"
#include "tests/simulator/random_line.hpp"

namespace railmesh::test {
namespace {

// One that `check` says cannot deadlock. The seed sets its number of trains, or most would have only one.
Scenario workable_line(std::uint64_t seed) {
  simulator::Random random(seed);
  const int trains = 1 + static_cast<int>(seed % 3);
  while (true) {
    try {
      Scenario line = parse_scenario(
          RandomLine([&](int bound) { return static_cast<int>(random.below(bound)); }, trains).scenario());
      if (make_plan(line).deadlocks.empty()) return line;
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): most random trains cannot make their stops
    }
  }
}

void run_days(std::uint64_t line_seed, std::uint64_t days, const std::filesystem::path& folder) {
  const Scenario line = workable_line(line_seed);
  const campaign::TrialRunner runner(line, campaign::kinds_within_model(), true, {});
  for (std::uint64_t seed = line_seed * days; seed < (line_seed + 1) * days; ++seed) {
    const auto [trial, replay] = runner.run(seed);
    const std::filesystem::path scenario = folder / fmt::format("{}.yaml", seed);
    write_file(scenario, scenario_text(replay));
    nlohmann::json day{{"scenario", scenario},
                       {"verdict", name_of(trial.verdict)},
                       {"text", trial.text},
                       {"simulated_s", trial.simulated},
                       {"commands", replay.commands.size()},
                       {"faults", replay.faults.size()},
                       {"situations", nlohmann::json::array()}};
    for (std::size_t i = 0; i < campaign::kSituations; ++i) {
      if (trial.situations[i]) day["situations"].push_back(name_of(static_cast<campaign::Situation>(i)));
    }
    if (trial.verdict == Verdict::ok) {
      const std::filesystem::path file = folder / fmt::format("{}.jsonl", seed);
      simulator::TraceWriter trace(replay, file);
      simulator::simulate(replay, make_plan(replay), seed, {&trace});
      trace.close();
      day["trace"] = file;
    }
    fmt::print("{}\n", day.dump());
    (void)std::fflush(stdout);
  }
}

}  // namespace
}  // namespace railmesh::test

int main(int argc, char** argv) {
  if (argc != 5) {
    fmt::print(stderr, "usage: odd_days FIRST_SEED LINES DAYS_EACH FOLDER\n");
    return 2;
  }
  const std::uint64_t first = std::stoull(argv[1]);
  for (std::uint64_t seed = first; seed < first + std::stoull(argv[2]); ++seed)
    railmesh::test::run_days(seed, std::stoull(argv[3]), argv[4]);
}
