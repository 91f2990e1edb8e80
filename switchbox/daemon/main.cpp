#include "runtime/host/daemon.hpp"
#include "switchbox/daemon/logic.hpp"

namespace railmesh::switchbox {
namespace {

void run(const runtime::Invocation& invocation, runtime::Loop& loop) {
  const auto box = runtime::configured_node<BoxId>(invocation);
  const Plan plan = make_plan(invocation.scenario);
  runtime::run_node(invocation, loop, box, *make_logic(invocation.scenario, plan, box));
}

}  // namespace
}  // namespace railmesh::switchbox

int main(int argc, char** argv) {
  return railmesh::runtime::daemon_main(
      argc, argv,
      {.name = "railmesh-switchbox",
       .summary = "A switch box: it grants reservations and locks, and works a point or a level crossing.",
       .run = railmesh::switchbox::run});
}
