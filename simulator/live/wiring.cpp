#include "simulator/live/wiring.hpp"

namespace railmesh::live {

Wiring::Wiring(NodeId node, bool firmware) : node_(node) {
  if (!firmware) return;
  if (std::holds_alternative<BoxId>(node)) {
    box_rig_.emplace(find_firmware_image());
  } else {
    train_rig_.emplace(find_firmware_image());
  }
}

std::optional<ModbusSettings> Wiring::modbus() const {
  if (box_rig_) return box_rig_->modbus();
  if (train_rig_) return train_rig_->modbus();
  return std::nullopt;
}

wire::Reading Wiring::sense(const simulator::World& world, Seconds now) {
  const auto truth = std::visit([&](auto id) { return wire::Reading(world.read(id)); }, node_);
  if (box_rig_) box_rig_->sense(now, std::get<BoxReading>(truth));
  if (train_rig_) train_rig_->sense(now, std::get<TrainReading>(truth));
  return truth;
}

void Wiring::drive(simulator::World& world, const std::optional<wire::Outputs>& outputs) {
  if (const auto* box = std::get_if<BoxId>(&node_)) {
    if (box_rig_ || outputs)
      world.command(*box, box_rig_ ? box_rig_->drive() : std::get<BoxOutputs>(*outputs));
    return;
  }
  const TrainId train = std::get<TrainId>(node_);
  if (outputs) latest_ = std::get<TrainOutputs>(*outputs);
  if (train_rig_ || outputs) return world.command(train, train_rig_ ? train_rig_->drive(latest_) : latest_);
  world.silence(train);
}

}  // namespace railmesh::live
