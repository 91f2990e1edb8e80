// No run of bytes from the network stops a controller, or makes a box grant one thing to two trains.

#include "formats/scenario_file.hpp"
#include "proto/codec.hpp"
#include "switchbox/controller.hpp"
#include "switchbox/grants.hpp"
#include "switchbox/setup/setup.hpp"
#include "tcc/controller.hpp"

namespace railmesh {
namespace {

void expect_no_conflict(const switchbox::Config& config, const std::vector<Record>& records) {
  for (const Record& one : records) {
    for (const Record& other : records) {
      require(&one == &other || !switchbox::conflict(config, one.held, other.held), "no two grants conflict");
    }
  }
}

// Each message has one byte of length before it, and goes to whatever can decode it.
void feed(std::string_view bytes) {
  static const Scenario kLine = read_scenario("examples/one-loop.yaml");
  static const Plan kPlan = make_plan(kLine);
  const switchbox::Config point = switchbox::configure(kLine, kPlan, *kLine.network.boxes.named("P1"));
  const tcc::Config down(kLine, kPlan, TrainId{0});
  const bool blank = bytes.size() % 4 == 0;
  switchbox::Controller box(point, blank ? switchbox::Durable{} : switchbox::seed(kLine, kPlan, point.id));
  tcc::Controller train(down, blank ? tcc::Durable{} : tcc::seed(down));
  tcc::Clock clock;
  TrainReading reading;
  const auto to_box = [&](const switchbox::Event& event) {
    std::ignore = box.handle(clock.monotonic, event);
  };
  const auto to_train = [&](const tcc::Input& input) { std::ignore = train.handle(clock, reading, input); };

  std::ignore = box.start(0);
  to_box(BoxReading{});
  while (!bytes.empty()) {
    const std::string_view message = bytes.substr(1, static_cast<unsigned char>(bytes.front()));
    bytes.remove_prefix(1 + message.size());
    clock.monotonic += 1;
    if (const auto request = wire::decode<Request>(message, kLine)) to_box(*request);
    if (const auto reply = wire::decode<Reply>(message, kLine)) to_train(*reply);
    if (const auto order = wire::decode<wire::Order>(message, kLine)) {
      std::visit(Overloaded{[&](const BoxCommand& command) { to_box(command); },
                            [&](const TrainCommand& command) { to_train(command); }},
                 order->command);
    }
    if (const auto frame = wire::decode<wire::FieldFrame>(message, kLine)) {
      std::visit(Overloaded{[&](const BoxReading& seen) { to_box(seen); },
                            [&](const TrainReading& seen) { reading = seen; }},
                 frame->reading);
    }
    std::ignore = wire::decode<wire::Telemetry>(message, kLine);
    to_train(tcc::Tick{});
    std::ignore = train.status();
    expect_no_conflict(point, box.durable().records);
  }
}

}  // namespace
}  // namespace railmesh

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  railmesh::feed({data, size});
  return 0;
}
