#pragma once

// A campaign's folder. Each process appends a line for every finished run to a file of its own, so a
// campaign can be interrupted, resumed and split in any way, and the lines merged afterwards.

#include <filesystem>
#include <fstream>
#include <map>

#include "simulator/campaign/trial.hpp"

namespace railmesh::campaign {

class Logbook {
 public:
  // `identity` is all that decides a seed's run. Throws InputError if the folder has another campaign.
  Logbook(std::filesystem::path folder, std::string_view identity, std::string_view writer);

  [[nodiscard]] std::map<std::uint64_t, Trial> read() const;
  void add(const Trial& trial);

 private:
  std::filesystem::path folder_;
  std::filesystem::path own_file_;
  std::ofstream out_;
};

}  // namespace railmesh::campaign
