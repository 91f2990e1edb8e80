#pragma once

// What lies between one daemon and the world's equipment: nothing, or the I/O controller's firmware.

#include "proto/envelopes.hpp"
#include "simulator/hardware/rig.hpp"
#include "simulator/world/world.hpp"

namespace railmesh::live {

class Wiring {
 public:
  // Throws InputError if the firmware cannot be run.
  Wiring(NodeId node, bool firmware);

  // How the daemon reaches the firmware, if there is any.
  [[nodiscard]] std::optional<ModbusSettings> modbus() const;

  wire::Reading sense(const simulator::World& world, Seconds now);

  // With no outputs the daemon has been silent. A watchdog then brakes a train: the firmware's, or the
  // world's.
  void drive(simulator::World& world, const std::optional<wire::Outputs>& outputs);

 private:
  NodeId node_;
  std::optional<BoxRig> box_rig_;
  std::optional<TrainRig> train_rig_;
  TrainOutputs latest_;
};

}  // namespace railmesh::live
