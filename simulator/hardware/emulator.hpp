#pragma once

// The I/O controller's image, running in an emulator with its rig jumper fitted.

#include <filesystem>
#include <string>

#include "firmware/rig_link.hpp"
#include "simulator/hardware/machines.hpp"

namespace railmesh {

// $RAILMESH_FIRMWARE, or the image that was built or installed with this program. Throws InputError, which
// says how to get one.
std::filesystem::path find_firmware_image();

class Emulator {
 public:
  // Throws InputError if the emulator is missing, or the image does not answer.
  Emulator(const std::filesystem::path& image, firmware::Role role);

  // The serial port on which a daemon finds the controller.
  [[nodiscard]] const std::string& device() const { return machine_->device(); }

  // The controller's clock moves only here.
  firmware::Outputs step(const firmware::Inputs& inputs, firmware::Millis elapsed);

 private:
  firmware::Outputs await_outputs();

  firmware::Role role_;
  std::unique_ptr<Machine> machine_;
};

}  // namespace railmesh
