// The search alone, for scripts/mutate, which would otherwise have to build the whole of `railmesh`.
//   search_line FILE MAX_STATES [crash] [cancel] [pulse]

#include <fmt/core.h>

#include "formats/scenario_file.hpp"
#include "verify/protocol/verify.hpp"

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const auto count = [&](std::string_view fault) {
    return static_cast<std::uint32_t>(std::ranges::count(words, fault));
  };
  const railmesh::Scenario scenario = railmesh::read_scenario(words.at(0));
  const railmesh::verify::Options options{.faults = {count("crash"), count("cancel"), count("pulse")},
                                          .limits = {.states = std::stoul(words.at(1))}};
  const auto result = railmesh::verify::verify_protocol(scenario, railmesh::make_plan(scenario), options);
  fmt::print("{}", name_of(result.verdict));
  for (const auto& example : result.counter_examples)
    fmt::print(" after {} steps: {}", example.steps.size(), example.finding.text);
}
