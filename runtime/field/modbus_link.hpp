#pragma once

// The connection to one I/O controller. It connects when first needed, and again after any failure.

#include <chrono>
#include <functional>
#include <memory>
#include <span>
#include <stdexcept>

#include "firmware/registers.hpp"
#include "runtime/equipment_settings.hpp"

struct _modbus;

namespace railmesh {

// The equipment cannot be used just now. The daemon carries on without readings.
class FieldTrouble : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class ModbusLink {
 public:
  ModbusLink(const ModbusSettings& settings, firmware::Role role);

  // These throw FieldTrouble. A status was taken after it was asked for. Nothing is written to a controller
  // of another role or register map.
  firmware::Status read();
  void write(firmware::Register address, std::span<const firmware::Register> values);

  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  using Clock = std::chrono::steady_clock;

  void connect();
  void outwait_late_replies();
  void exchange(const std::function<int()>& request);
  [[noreturn]] void give_up(const std::string& cause);

  std::string name_;
  firmware::Role role_;
  bool serial_;
  Clock::duration silence_;  // between frames
  std::unique_ptr<_modbus, void (*)(_modbus*)> context_;
  bool connected_ = false;
  int failures_ = 0;
  int probe_length_ = 0;
  Clock::time_point quiet_since_;
  std::string last_failure_;
  Clock::time_point next_try_;
};

}  // namespace railmesh
