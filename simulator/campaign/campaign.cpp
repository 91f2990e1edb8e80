#include "simulator/campaign/campaign.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <future>
#include <mutex>

#include "formats/files.hpp"
#include "formats/scenario_file.hpp"
#include "simulator/campaign/logbook.hpp"

namespace railmesh::campaign {
namespace {

std::filesystem::path temporary_folder() {
  std::string pattern = (std::filesystem::temp_directory_path() / "railmesh-campaign-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr)
    throw InputError({pattern}, "cannot make a folder for the failures; give --out");
  return pattern;
}

class Campaign {
 public:
  Campaign(const Scenario& line, const Options& options, const Progress& progress)
      : options_(options),
        progress_(progress),
        runner_(line, options.kinds, options.commands, options.real),
        folder_(options.out) {
    if (!folder_.empty()) {
      const auto kinds = runner_.kinds() | std::views::transform(name_of<FaultKind>);
      logbook_.emplace(
          folder_,
          fmt::format("{} {} {}{}\n{}", RAILMESH_VERSION, options.real ? "real" : "sim",
                      fmt::join(kinds, ","), options.commands ? "" : " no commands", scenario_text(line)),
          fmt::format("{}-of-{}", options.shard.number, options.shard.count));
      trials_ = logbook_->read();
    }
    std::erase_if(trials_, [&](const auto& entry) {
      const std::uint64_t run = entry.first - options.first_seed;
      return run >= options.runs || run % options.shard.count != options.shard.number;
    });
    next_run_ = options.shard.number;
    share_ = (options.runs + options.shard.count - 1 - options.shard.number) / options.shard.count;
    failed_ =
        std::ranges::count_if(trials_, [](const auto& entry) { return entry.second.verdict != Verdict::ok; });
  }

  void run() {
    std::vector<std::future<void>> workers;
    while (workers.size() < std::min<std::uint64_t>(options_.jobs, share_))
      workers.push_back(std::async(std::launch::async, [this] { work(); }));
    for (std::future<void>& worker : workers) worker.get();
  }

  // In order of seed, so that even the sums' rounding is the same however the work was split.
  [[nodiscard]] Summary summary() const {
    Summary summary{.runs = trials_.size(), .missing = share_ - trials_.size()};
    for (const auto& [seed, trial] : trials_) {
      summary.simulated += trial.simulated;
      for (std::size_t kind = 0; kind < kFaultKinds; ++kind) summary.faults[kind].tried += trial.faults[kind];
      for (std::size_t situation = 0; situation < kSituations; ++situation)
        summary.situations[situation] += trial.situations[situation] ? 1 : 0;
      if (trial.delayed_by) {
        summary.faults[index(*trial.delayed_by)].timed += trial.faults[index(*trial.delayed_by)];
        summary.faults[index(*trial.delayed_by)].delay += trial.delay;
      }
      if (trial.verdict == Verdict::ok) continue;
      ++(trial.verdict == Verdict::unsafe ? summary.unsafe : summary.stuck);
      summary.failures.push_back({trial, file_for(trial)});
    }
    for (std::size_t i = 0; i < kFaultKinds; ++i) {
      const auto kind = static_cast<FaultKind>(i);
      if (summary.faults[i].tried > 0 || contains(runner_.kinds(), kind)) summary.kinds.push_back(kind);
    }
    return summary;
  }

 private:
  void work() try {
    while (const std::optional<std::uint64_t> seed = take_seed()) {
      const auto [trial, replay] = runner_.run(*seed);
      const bool saves = trial.verdict != Verdict::ok || *seed - options_.first_seed < options_.keep;
      const std::scoped_lock lock(mutex_);
      if (saves && folder_.empty()) folder_ = temporary_folder();
      if (saves) write_file(file_for(trial), scenario_text(replay));
      if (logbook_) logbook_->add(trial);
      trials_.emplace(*seed, trial);
      failed_ += trial.verdict == Verdict::ok ? 0 : 1;
      if (progress_ && !progress_(trials_.size(), share_, failed_)) next_run_ = options_.runs;
    }
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    next_run_ = options_.runs;
    throw;
  }

  std::optional<std::uint64_t> take_seed() {
    const std::scoped_lock lock(mutex_);
    while (next_run_ < options_.runs) {
      const std::uint64_t seed =
          options_.first_seed + std::exchange(next_run_, next_run_ + options_.shard.count);
      if (!trials_.contains(seed)) return seed;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::filesystem::path file_for(const Trial& trial) const {
    return std::filesystem::absolute(folder_ / fmt::format("{}-{}.yaml", name_of(trial.verdict), trial.seed));
  }

  const Options& options_;
  const Progress& progress_;
  TrialRunner runner_;
  std::uint64_t share_ = 0;

  std::mutex mutex_;  // for all below
  std::filesystem::path folder_;
  std::optional<Logbook> logbook_;
  std::map<std::uint64_t, Trial> trials_;
  std::uint64_t next_run_ = 0;
  std::uint64_t failed_ = 0;
};

}  // namespace

std::vector<FaultKind> kinds_within_model() {
  std::vector<FaultKind> kinds;
  for (std::size_t kind = 0; kind < kFaultKinds; ++kind) {
    if (within_model(static_cast<FaultKind>(kind))) kinds.push_back(static_cast<FaultKind>(kind));
  }
  return kinds;
}

Verdict Summary::verdict() const {
  if (unsafe > 0) return Verdict::unsafe;
  if (stuck > 0) return Verdict::stuck;
  return missing > 0 ? Verdict::unknown : Verdict::ok;
}

Summary run_campaign(const Scenario& line, const Options& options, const Progress& progress) {
  if (line.trains.empty())
    throw InputError(line.source, "a campaign needs trains; add some under \"trains\"");
  Campaign campaign(line, options, progress);
  if (!options.merge_only) campaign.run();
  return campaign.summary();
}

}  // namespace railmesh::campaign
