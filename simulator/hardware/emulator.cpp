#include "simulator/hardware/emulator.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <pty.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <system_error>
#include <vector>

#include "domain/errors.hpp"

namespace railmesh {
namespace {

constexpr int kAnswerWithinMs = 30'000;  // QEMU's start on a busy machine
constexpr int kQemuMissing = 127;

void check_call(int result, const char* doing) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), doing);
}

// It inherits the two descriptors, ends with us however we end, and leaves Ctrl-C to us.
pid_t spawn_qemu(const std::filesystem::path& image, int modbus, int rig) {
  std::vector<std::string> command{"qemu-system-arm", "-machine",
                                   "lm3s6965evb",     "-nodefaults",
                                   "-display",        "none",
                                   "-kernel",         image,
                                   "-chardev",        "stdio,id=modbus,signal=off",
                                   "-serial",         "chardev:modbus",
                                   "-chardev",        fmt::format("socket,id=rig,fd={}", rig),
                                   "-serial",         "chardev:rig"};
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  const pid_t child = ::fork();
  check_call(child, "starting QEMU");
  if (child > 0) return child;
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  ::setpgid(0, 0);
  ::dup2(modbus, STDIN_FILENO);
  ::dup2(modbus, STDOUT_FILENO);
  ::dup2(::open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);  // it remarks on every unused device
  ::fcntl(rig, F_SETFD, 0);
  ::execvp(arguments[0], arguments.data());
  ::_exit(kQemuMissing);
}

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

Emulator::Emulator(const std::filesystem::path& image, firmware::Role role) : role_(role) {
  try {
    start(image);
    await_outputs();
    step({}, 0);
  } catch (...) {
    stop();
    throw;
  }
}

Emulator::~Emulator() {
  stop();
}

void Emulator::start(const std::filesystem::path& image) {
  // We hold the daemon's end open too, or QEMU would see a hang-up whenever the daemon restarts.
  termios raw{};
  ::cfmakeraw(&raw);
  int modbus = -1;
  check_call(::openpty(&modbus, &daemon_end_, nullptr, &raw, nullptr), "opening a serial port for QEMU");
  for (const int end : {modbus, daemon_end_}) ::fcntl(end, F_SETFD, FD_CLOEXEC);
  device_ = ::ptsname(modbus);

  std::array<int, 2> ends{};
  check_call(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), "connecting to QEMU");
  rig_ = ends[0];
  qemu_ = spawn_qemu(image, modbus, ends[1]);
  ::close(modbus);
  ::close(ends[1]);
}

void Emulator::stop() {
  if (qemu_ > 0) {
    ::kill(qemu_, SIGKILL);
    ::waitpid(qemu_, nullptr, 0);
  }
  ::close(rig_);
  ::close(daemon_end_);
}

firmware::Outputs Emulator::step(const firmware::Inputs& inputs, firmware::Millis elapsed) {
  const firmware::Frame frame = firmware::to_frame({role_, elapsed, inputs});
  ::send(rig_, frame.bytes().data(), frame.size(), MSG_NOSIGNAL);
  return await_outputs();
}

firmware::Outputs Emulator::await_outputs() {
  pollfd answer{rig_, POLLIN, 0};
  firmware::Outputs outputs = 0;
  if (TEMP_FAILURE_RETRY(::poll(&answer, 1, kAnswerWithinMs)) == 1 && ::recv(rig_, &outputs, 1, 0) == 1) {
    return outputs;
  }
  throw InputError(
      "the firmware does not answer; check that qemu-system-arm is installed (apt install qemu-system-arm), "
      "and that scripts/build-firmware built the image");
}

}  // namespace railmesh
