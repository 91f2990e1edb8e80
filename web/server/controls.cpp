#include "web/server/controls.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

namespace railmesh::web {
namespace {

constexpr double kFastest = 100'000;
constexpr Seconds kLongestStep = 3600;
constexpr Seconds kLongestFault = 86'400;
constexpr std::size_t kMostWaitingFaults = 64;

double number_at(const nlohmann::json& command, const char* key, double most) {
  const nlohmann::json& value = command[key];
  if (!value.is_number() || value.get<double>() <= 0 || value.get<double>() > most) {
    throw InputError(fmt::format(R"("{}" must be a number above 0 and up to {})", key, most));
  }
  return value.get<double>();
}

std::string text_at(const nlohmann::json& command, const char* key) {
  if (!command.contains(key) || !command[key].is_string())
    throw InputError(fmt::format(R"("{}" must be text)", key));
  return command[key].get<std::string>();
}

Fault fault_in(const nlohmann::json& command, const Scenario& scenario) {
  const auto kind = from_name<FaultKind>(text_at(command, "fault"));
  if (!kind)
    throw InputError(fmt::format(R"("fault" must be one of {})", fmt::join(names(FaultKind{}), ", ")));
  const std::string target = text_at(command, "target");
  for (const NodeId node : scenario.nodes()) {
    if (scenario.name_of(node) != target || !can_strike(*kind, node, scenario.network)) continue;
    Fault fault{.kind = *kind, .target = node};
    if (command.contains("for")) fault.lasts = number_at(command, "for", kLongestFault);
    return fault;
  }
  throw InputError(
      fmt::format(R"("target" must name a {} for {})", name_of(target_of(*kind)), name_of(*kind)));
}

}  // namespace

void obey(std::string_view command_json, const Scenario& scenario, Controls& controls) {
  const nlohmann::json command = nlohmann::json::parse(command_json, nullptr, false);
  const auto is_just = [&](const char* key) { return command.contains(key) && command.size() == 1; };
  if (is_just("paused") && command["paused"].is_boolean()) {
    controls.paused = command["paused"].get<bool>();
  } else if (is_just("speed")) {
    controls.speed = number_at(command, "speed", kFastest);
  } else if (is_just("step")) {
    controls.step = std::min(kLongestStep, controls.step + number_at(command, "step", kLongestStep));
    controls.paused = true;
  } else if (command.contains("fault") && command.size() <= 2 + command.count("for")) {
    if (controls.faults.size() == kMostWaitingFaults)
      throw InputError("too many faults are waiting; try again");
    controls.faults.push_back(fault_in(command, scenario));
  } else {
    throw InputError(
        R"(send {"paused": true}, {"speed": 20}, {"step": 5} or {"fault": "crash", "target": "P1", "for": 60})");
  }
}

}  // namespace railmesh::web
