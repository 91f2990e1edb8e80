#include <fmt/core.h>

#include "formats/text.hpp"
#include "runtime/host/daemon.hpp"
#include "tcc/daemon/logic.hpp"

namespace railmesh::tcc {
namespace {

void run(const runtime::Invocation& invocation, runtime::Loop& loop) {
  const auto train = runtime::configured_node<TrainId>(invocation);
  const Plan plan = make_plan(invocation.scenario);
  for (const BoxId box : plan[train].boxes()) {
    const std::string& name = invocation.scenario[box].name;
    const auto peer = invocation.config.peers.find(name);
    if (peer != invocation.config.peers.end() && !peer->second.address.empty()) continue;
    throw InputError(
        {invocation.file},
        fmt::format("the train passes box {}; add its address under \"peers\"", in_quotes(name)));
  }
  runtime::run_node(invocation, loop, train, *make_logic(invocation.scenario, plan, train));
}

}  // namespace
}  // namespace railmesh::tcc

int main(int argc, char** argv) {
  return railmesh::runtime::daemon_main(
      argc, argv,
      {.name = "railmesh-tcc",
       .summary =
           "A train control computer: it reserves the way ahead, and brakes the train short of its end.",
       .run = railmesh::tcc::run});
}
