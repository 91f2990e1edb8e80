#include "simulator/campaign/shard.hpp"

#include <fmt/core.h>
#include <sched.h>

#include <array>
#include <charconv>
#include <cstdlib>

#include "domain/errors.hpp"

namespace railmesh::campaign {
namespace {

std::optional<unsigned> whole_number(std::string_view text) {
  unsigned number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc{} || end != text.end()) return std::nullopt;
  return number;
}

std::optional<unsigned> variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? std::nullopt : whole_number(value);
}

// SLURM_NTASKS is no sign of a launcher: a batch script has it too, though it runs only once.
Shard rank_in_job() {
  constexpr std::array<std::array<const char*, 2>, 3> kLaunchers{
      {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
       {"PMI_RANK", "PMI_SIZE"},
       {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}}};
  for (const auto& [rank, size] : kLaunchers) {
    if (variable(rank) && variable(rank) < variable(size)) return {*variable(rank), *variable(size)};
  }
  return {};
}

}  // namespace

Shard parse_shard(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto number = whole_number(text.substr(0, slash));
  const auto count = slash == std::string_view::npos ? std::nullopt : whole_number(text.substr(slash + 1));
  if (!number || !count || *number >= *count) {
    throw InputError(
        fmt::format("--shard {}: give the share and the number of shares, from 0/4 to 3/4 for four", text));
  }
  return {*number, *count};
}

std::optional<Shard> shard_from_scheduler() {
  Shard shard = rank_in_job();
  const auto task = variable("SLURM_ARRAY_TASK_ID");
  const auto tasks = variable("SLURM_ARRAY_TASK_COUNT");
  if (task && tasks) {
    const unsigned step = std::max(1U, variable("SLURM_ARRAY_TASK_STEP").value_or(1));
    const unsigned place = (*task - variable("SLURM_ARRAY_TASK_MIN").value_or(0)) / step;
    if (place >= *tasks) throw InputError("the Slurm array's task ids are not one range; give --shard");
    shard = {place * shard.count + shard.number, *tasks * shard.count};
  }
  return shard.count > 1 ? std::optional(shard) : std::nullopt;
}

unsigned usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

}  // namespace railmesh::campaign
