#include "simulator/hardware/emulator.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstdlib>

#include "domain/errors.hpp"

namespace railmesh {
namespace {

constexpr int kAnswerWithinMs = 60'000;  // an emulator's start on a busy machine

}  // namespace

std::filesystem::path find_firmware_image() {
  if (const char* chosen = std::getenv("RAILMESH_FIRMWARE")) {
    if (std::filesystem::is_regular_file(chosen)) return std::filesystem::absolute(chosen);
    throw InputError(fmt::format(R"(RAILMESH_FIRMWARE names "{}", which is not a file)", chosen));
  }
  const auto programs = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  for (const char* folder : {"../share/railmesh/firmware", "../../cortex-m"}) {
    const auto image = (programs / folder / "railmesh-io.elf").lexically_normal();
    if (std::filesystem::exists(image)) return image;
  }
  throw InputError(
      "--firmware needs the I/O controller's image; build it with scripts/build-firmware, or name "
      "railmesh-io.elf in RAILMESH_FIRMWARE");
}

Emulator::Emulator(const std::filesystem::path& image, firmware::Role role)
    : role_(role), machine_(Machine::start(image)) {
  await_outputs();
  step({}, 0);
}

firmware::Outputs Emulator::step(const firmware::Inputs& inputs, firmware::Millis elapsed) {
  const firmware::Frame frame = firmware::to_frame({role_, elapsed, inputs});
  // A socket would raise SIGPIPE on write() if the emulator has died. A terminal does not.
  if (::send(machine_->rig(), frame.bytes().data(), frame.size(), MSG_NOSIGNAL) < 0 && errno == ENOTSOCK)
    std::ignore = ::write(machine_->rig(), frame.bytes().data(), frame.size());
  return await_outputs();
}

firmware::Outputs Emulator::await_outputs() {
  pollfd answer{machine_->rig(), POLLIN, 0};
  firmware::Outputs outputs = 0;
  if (TEMP_FAILURE_RETRY(::poll(&answer, 1, kAnswerWithinMs)) == 1 && ::read(answer.fd, &outputs, 1) == 1)
    return outputs;
  throw InputError("the firmware does not answer; " + machine_->remedy());
}

}  // namespace railmesh
