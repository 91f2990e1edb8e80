#pragma once

// A node's real sensors and actuators, whichever kind of node it is.

#include "runtime/field/field.hpp"
#include "runtime/field/gpsd.hpp"
#include "runtime/field/modbus_field.hpp"

namespace railmesh::runtime {

class Equipment {
 public:
  // The configuration must have Modbus settings.
  explicit Equipment(const FieldSetting& setting);

  std::optional<wire::Reading> read();

  // Without fresh outputs a box's are repeated, to feed its watchdog. A train's never are: its watchdog
  // is to bite unless the controller has just looked at a reading.
  void write(const std::optional<wire::Outputs>& fresh);

  [[nodiscard]] const std::string& trouble() const { return box_ ? box_->trouble() : train_->trouble(); }

 private:
  std::optional<ModbusBox> box_;
  std::optional<BoxOutputs> box_outputs_;
  std::optional<ModbusTrain> train_;
  std::optional<Gpsd> gpsd_;
};

}  // namespace railmesh::runtime
