// Any text is refused with an InputError, or gives a scenario that can be planned and written back.

#include "formats/scenario_file.hpp"
#include "planner/plan.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  std::string written;
  try {
    const railmesh::Scenario scenario = railmesh::parse_scenario({data, size}, "/nonexistent/fuzz.yaml");
    railmesh::make_plan(scenario);
    written = railmesh::scenario_text(scenario);
  } catch (const railmesh::InputError&) {
    return 0;
  }
  railmesh::require(railmesh::scenario_text(railmesh::parse_scenario(written)) == written,
                    "a scenario reads back as written");
  return 0;
}
