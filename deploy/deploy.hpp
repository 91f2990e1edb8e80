#pragma once

// From a scenario to one folder for each node, operator and monitor.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "planner/plan.hpp"

namespace railmesh::deploy {

struct Options {
  std::filesystem::path folder;
  std::optional<std::filesystem::path> site;  // to replace the folder's own
  bool bench = false;
  std::vector<std::string> revoke;  // whoever is still in use gets new keys
};

struct Holder {
  std::string id;
  std::string role;
  std::string address;
  std::filesystem::path folder;
  bool new_keys = false;
};

struct Deployment {
  std::vector<Holder> holders;
  std::vector<std::string> notes;  // what is left for a person to do
};

// Keys that exist are kept. Throws InputError.
Deployment write_deployment(const Scenario& scenario, const Plan& plan, const Options& options);

}  // namespace railmesh::deploy
