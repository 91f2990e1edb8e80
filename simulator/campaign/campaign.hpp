#pragma once

// Many bad days for one line. A seed alone decides its day, so the result does not depend on how the
// work is split.

#include <filesystem>

#include "simulator/campaign/shard.hpp"
#include "simulator/campaign/trial.hpp"

namespace railmesh::campaign {

std::vector<FaultKind> kinds_within_model();

struct Options {
  std::uint64_t runs = 0;
  std::uint64_t first_seed = 1;
  std::vector<FaultKind> kinds = kinds_within_model();
  bool commands = true;  // the operator's
  unsigned jobs = usable_cores();
  Shard shard;
  std::filesystem::path out;  // empty: nothing is saved but failures, in a new temporary folder
  std::uint64_t keep = 0;     // save the scenarios of this many first runs, even if they pass
  bool merge_only = false;    // run nothing
  ControllersMaker real;
};

struct Failure {
  Trial trial;
  std::filesystem::path scenario;
};

struct KindTally {
  std::uint64_t tried = 0;
  std::uint64_t timed = 0;  // in runs that had this kind alone
  Seconds delay = 0;        // from those
};

struct Summary {
  std::uint64_t runs = 0;
  std::uint64_t missing = 0;  // of this share
  std::uint64_t unsafe = 0;
  std::uint64_t stuck = 0;
  Seconds simulated = 0;
  std::vector<FaultKind> kinds;  // that the line has targets for, and any others that its own faults have
  std::array<KindTally, kFaultKinds> faults{};
  std::array<std::uint64_t, kSituations> situations{};  // runs that reached each
  std::vector<Failure> failures;

  [[nodiscard]] Verdict verdict() const;
};

// Called after each run, from one thread at a time. Returning false ends the campaign early.
using Progress = std::function<bool(std::uint64_t done, std::uint64_t total, std::uint64_t failed)>;

Summary run_campaign(const Scenario& line, const Options& options, const Progress& progress = {});

}  // namespace railmesh::campaign
