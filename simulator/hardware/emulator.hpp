#pragma once

// The I/O controller's image, running in QEMU with its rig jumper fitted.

#include <sys/types.h>

#include <filesystem>
#include <string>

#include "firmware/rig_link.hpp"

namespace railmesh {

// $RAILMESH_FIRMWARE, or the image that was built or installed with this program. Throws InputError, which
// says how to get one.
std::filesystem::path find_firmware_image();

class Emulator {
 public:
  // Throws InputError if QEMU is missing, or the image does not answer.
  Emulator(const std::filesystem::path& image, firmware::Role role);
  ~Emulator();
  Emulator(const Emulator&) = delete;
  Emulator& operator=(const Emulator&) = delete;

  // The serial port on which a daemon finds the controller. It outlasts the daemon's restarts.
  [[nodiscard]] const std::string& device() const { return device_; }

  // The controller's clock moves only here.
  firmware::Outputs step(const firmware::Inputs& inputs, firmware::Millis elapsed);

 private:
  void start(const std::filesystem::path& image);
  void stop();
  firmware::Outputs await_outputs();

  firmware::Role role_;
  std::string device_;
  int daemon_end_ = -1;
  int rig_ = -1;
  pid_t qemu_ = -1;
};

}  // namespace railmesh
