#pragma once

// A process's share of a campaign: every `count`th run, from run `number`.

#include <optional>
#include <string_view>

namespace railmesh::campaign {

struct Shard {
  unsigned number = 0;
  unsigned count = 1;
};

// "2/8". Throws InputError.
Shard parse_shard(std::string_view text);

// From the rank that mpirun or srun has given this process, and the task of a Slurm array. None if it is
// alone.
std::optional<Shard> shard_from_scheduler();

// The cores that this process may use.
unsigned usable_cores();

}  // namespace railmesh::campaign
