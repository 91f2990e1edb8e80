// The search alone, for scripts/mutate, which would otherwise have to build the whole of `railmesh`.
//   search_line FILE MAX_STATES [crash] [cancel] [pulse] [wipe]
// Each word allows one such fault, and may be given again. A failure's story goes to stderr.

#include <fmt/core.h>

#include "formats/scenario_file.hpp"
#include "verify/protocol/verify.hpp"

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const auto count = [&](std::string_view fault) {
    return static_cast<std::uint32_t>(std::ranges::count(words, fault));
  };
  const railmesh::Scenario scenario = railmesh::read_scenario(words.at(0));
  const railmesh::verify::Options options{
      .faults = {count("crash"), count("cancel"), count("pulse"), count("wipe")},
      .limits = {.states = std::stoul(words.at(1))}};
  const auto result = railmesh::verify::verify_protocol(scenario, railmesh::make_plan(scenario), options);
  fmt::print("{}", name_of(result.verdict));
  for (const auto& example : result.counter_examples) {
    fmt::print(" after {} steps: {}", example.steps.size(), example.finding.text);
    for (const std::string& step : example.steps) fmt::print(stderr, "{}\n", step);
  }
  fmt::print(" ({} states)", result.extent.states);
}
