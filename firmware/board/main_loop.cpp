#include "firmware/board/board.hpp"
#include "firmware/modbus_server.hpp"
#include "firmware/rig_link.hpp"

namespace railmesh::firmware {
namespace {

using board::Port;

constexpr std::uint8_t kModbusUnit = 1;

class Stopwatch {
 public:
  Millis lap() {
    const Millis elapsed = board::now() - last_;
    last_ += elapsed;
    return elapsed;
  }

 private:
  Millis last_ = board::now();
};

// Never waits for the line, so that no wheel is missed while a reply goes out.
void serve_modbus(ModbusServer& server, Controller& controller, Millis elapsed) {
  // One tick at most: time that we spent elsewhere says nothing about a gap on the line.
  server.idle(elapsed > 0 ? 1 : 0, controller);
  while (const auto byte = board::receive(Port::modbus)) server.receive(*byte, controller);
  while (server.replying() && board::can_send(Port::modbus)) board::send(Port::modbus, *server.transmit());
}

const Frame* next_frame(Port port, FrameFinder& finder) {
  while (const auto byte = board::receive(port)) {
    if (const Frame* frame = finder.receive(*byte)) return frame;
  }
  return nullptr;
}

[[noreturn]] void run_on_pins(const board::Setup& setup) {
  Controller controller(setup.role, setup.wired_ways);
  ModbusServer server(kModbusUnit, kTurnaround);
  FrameFinder beacons(kBeaconFrameSize);
  for (Stopwatch stopwatch;; board::sleep()) {
    const Millis elapsed = stopwatch.lap();
    Inputs inputs = board::sample();
    if (const Frame* frame = next_frame(Port::beacon, beacons)) inputs.beacon = frame->at<std::uint32_t>(0);
    controller.step(inputs, elapsed);
    serve_modbus(server, controller, elapsed);
    board::drive(controller.outputs());
  }
}

[[noreturn]] void run_on_rig() {
  std::optional<Controller> controller;
  ModbusServer server(kModbusUnit);
  FrameFinder steps(kRigFrameSize);
  board::send(Port::rig, 0);
  for (Stopwatch stopwatch;; board::sleep()) {
    while (const Frame* frame = next_frame(Port::rig, steps)) {
      const RigStep step = to_rig_step(*frame);
      if (!controller) controller.emplace(step.role, kWays);
      controller->step(step.inputs, step.elapsed);
      board::send(Port::rig, controller->outputs());
    }
    if (controller) serve_modbus(server, *controller, stopwatch.lap());
    board::drive(0);
  }
}

}  // namespace

void run() {
  const board::Setup setup = board::start();
  if (setup.rig) run_on_rig();
  run_on_pins(setup);
}

}  // namespace railmesh::firmware
