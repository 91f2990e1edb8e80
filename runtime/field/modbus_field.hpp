#pragma once

// A box's or a train's equipment behind an I/O controller.
//
// Call these from the loop that drives the core, and write() every cycle. There is no thread that could
// go on feeding the controller's watchdog while that loop is stuck.

#include <filesystem>
#include <optional>

#include "domain/field.hpp"
#include "runtime/field/modbus_link.hpp"
#include "runtime/field/tally.hpp"

namespace railmesh {

// What the two have in common.
class ModbusField {
 public:
  // Why the last call failed, or what the controller complains of. Empty while all is well.
  [[nodiscard]] const std::string& trouble() const { return trouble_; }

 protected:
  ModbusField(const ModbusSettings& settings, firmware::Role role, std::filesystem::path tally_file);

  const Tally& tally() { return tally_.latest(); }
  [[nodiscard]] bool began_anew(const firmware::Status& status);
  void carry_over(firmware::Register shown_token, const Counters& counters);
  firmware::Command next_command(auto first, auto second) {
    if (++sequence_ == 0) ++sequence_;  // a controller that has had no command shows 0
    return {sequence_, static_cast<firmware::Register>(first), static_cast<firmware::Register>(second)};
  }

  ModbusLink link_;
  TallyFile tally_;
  std::string trouble_;
  firmware::Register sequence_ = 0;
};

class ModbusBox : public ModbusField {
 public:
  ModbusBox(const ModbusSettings& settings, std::size_t ways, std::filesystem::path tally_file);

  bool write(const BoxOutputs& outputs);

  // Only a reading that was taken after the latest outputs took effect.
  std::optional<BoxReading> read();

 private:
  firmware::Status status_after_command();
  BoxReading reading_from(const firmware::Status& status);

  std::size_t ways_;
  std::optional<firmware::Command> command_;
  bool delivered_ = true;
};

class ModbusTrain : public ModbusField {
 public:
  // A train in real time cannot wait for the disk between a reading and its command. It then sets off a
  // little later, once its tally says that it may be moving.
  ModbusTrain(const ModbusSettings& settings, std::filesystem::path tally_file, bool waits_for_disk = true);

  bool write(const TrainOutputs& outputs);

  // None for good once the controller has restarted on the move: nobody knows how far the train ran.
  std::optional<TrainReading> read();

 private:
  void require_recent(const firmware::Status& status);
  TrainReading reading_from(const firmware::Status& status);
  bool keep(const Tally& changed);
  void send(firmware::Drive drive, firmware::Reverser reverser);

  bool waits_for_disk_;
  double wheel_pulses_;
  double speed_pulses_;
  bool odometer_sound_ = false;
  bool wants_traction_ = false;
  std::optional<firmware::Register> acknowledged_;  // the sequence number of the latest command that was
  Seconds acknowledged_at_ = 0;
};

}  // namespace railmesh
