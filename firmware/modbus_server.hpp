#pragma once

// Modbus RTU: functions 3 and 4 read the status, and 16 writes a command.

#include "firmware/controller.hpp"
#include "firmware/frame.hpp"

namespace railmesh::firmware {

// Longer than the standard's 1.75 ms, since USB adapters pause in the middle of a frame. A request that we
// know ends by its length, so this delays no answer.
inline constexpr Millis kFrameGap = 20;

// A reply must leave 1.75 ms of silence after the request. The first of these may be cut short.
inline constexpr Millis kTurnaround = 3;

class ModbusServer {
 public:
  // Only a real line needs a turnaround.
  explicit ModbusServer(std::uint8_t unit, Millis turnaround = 0) : unit_(unit), turnaround_(turnaround) {}

  void receive(std::uint8_t byte, Controller& controller);

  // Nothing has come for another `elapsed`.
  void idle(Millis elapsed, Controller& controller);

  // The next byte of the reply, if one is waiting.
  std::optional<std::uint8_t> transmit();
  [[nodiscard]] bool replying() const {
    return sent_ < reply_.size() && (sent_ > 0 || quiet_for_ >= turnaround_);
  }

 private:
  [[nodiscard]] bool request_complete() const;
  void answer(Controller& controller);
  Refusal read(const Controller& controller);
  Refusal write(Controller& controller);

  std::uint8_t unit_;
  Millis turnaround_;
  Frame request_;
  Frame reply_;
  std::size_t sent_ = 0;
  Millis quiet_for_ = 0;
};

}  // namespace railmesh::firmware
