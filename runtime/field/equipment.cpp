#include "runtime/field/equipment.hpp"

namespace railmesh::runtime {

Equipment::Equipment(const FieldSetting& setting) {
  const Config& config = setting.config;
  const std::string tally = config.journal.string() + ".tally";
  if (const auto* box = std::get_if<BoxId>(&setting.node)) {
    box_.emplace(*config.modbus, setting.scenario[*box].ways(), tally);
    return;
  }
  train_.emplace(*config.modbus, tally, !keeps_real_time(config));
  const Metres length = setting.scenario.type_of(std::get<TrainId>(setting.node)).length;
  if (!config.gpsd.empty()) gpsd_.emplace(config.gpsd, config.gpsd_reach.value_or(length));
}

std::optional<wire::Reading> Equipment::read() {
  if (box_) return box_->read();
  std::optional<TrainReading> reading = train_->read();
  if (reading && gpsd_) reading->fix = gpsd_->poll();
  return reading;
}

void Equipment::write(const std::optional<wire::Outputs>& fresh) {
  if (train_) {
    if (fresh) train_->write(std::get<TrainOutputs>(*fresh));
    return;
  }
  if (fresh) box_outputs_ = std::get<BoxOutputs>(*fresh);
  if (box_outputs_) box_->write(*box_outputs_);
}

}  // namespace railmesh::runtime
