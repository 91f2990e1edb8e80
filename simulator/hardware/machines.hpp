#pragma once

// The emulators that can run an image, each with the rig jumper fitted: QEMU for the LM3S6965, and Renode for
// the STM32F407.

#include <sys/types.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace railmesh {

// A running emulator. It ends with this object or with our process, however that ends.
class Machine {
 public:
  // Chooses the emulator by the address that the image is linked for. Throws InputError.
  static std::unique_ptr<Machine> start(const std::filesystem::path& image);

  virtual ~Machine();
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;

  // The serial port on which a daemon finds the controller. It outlasts the daemon's restarts.
  [[nodiscard]] const std::string& device() const { return device_; }

  // The descriptor of the rig's link.
  [[nodiscard]] int rig() const { return rig_; }

  // For when it does not answer.
  [[nodiscard]] virtual std::string remedy() const = 0;

 protected:
  Machine() = default;

  // The emulator gets `input` and `output` as its own, and inherits `other`.
  void spawn(std::vector<std::string> command, int input, int output, int other = -1);
  void stop();

  // Closes it with this object.
  int keep(int descriptor, const char* doing = "starting the emulator");

  std::string device_;
  int rig_ = -1;
  pid_t pid_ = -1;

 private:
  std::vector<int> descriptors_;
};

}  // namespace railmesh
