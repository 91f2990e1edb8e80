#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>

namespace railmesh::importers {

struct ServiceDay {
  std::string date;  // "Thursday 2017-02-02"
  std::set<std::string> services;
  std::set<std::string> unknown;  // those of `trips` that neither calendar has
};

// The day that `date` names or, if it is empty, the first on which most trips run. `trips` counts them by
// service. Throws InputError if none runs.
ServiceDay choose_day(const std::filesystem::path& feed, const std::string& date,
                      const std::map<std::string, int>& trips);

}  // namespace railmesh::importers
