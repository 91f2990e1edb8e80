#include "simulator/hardware/machines.hpp"

#include <elf.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <pty.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <fstream>
#include <system_error>
#include <thread>
#include <utility>

#include "domain/errors.hpp"

namespace railmesh {
namespace {

namespace fs = std::filesystem;

void check_call(int result, const char* doing) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), doing);
}

Elf32_Addr load_address(const fs::path& image) {
  std::ifstream file(image, std::ios::binary);
  Elf32_Ehdr header{};
  Elf32_Phdr first_segment{};
  file.read(reinterpret_cast<char*>(&header), sizeof header).seekg(header.e_phoff);
  file.read(reinterpret_cast<char*>(&first_segment), sizeof first_segment);
  if (!file || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_machine != EM_ARM)
    throw InputError({image},
                     "this is no image of the firmware; name an .elf file from scripts/build-firmware");
  return first_segment.p_paddr;
}

class Qemu : public Machine {
 public:
  explicit Qemu(const fs::path& image) {
    termios raw{};
    ::cfmakeraw(&raw);
    int modbus = -1;
    int daemon_end = -1;
    check_call(::openpty(&modbus, &daemon_end, nullptr, &raw, nullptr), "opening a serial port for QEMU");
    for (const int end : {modbus, daemon_end}) ::fcntl(end, F_SETFD, FD_CLOEXEC);
    keep(daemon_end);  // or QEMU would see a hang-up whenever the daemon restarts
    device_ = ::ptsname(modbus);

    std::array<int, 2> ends{};
    check_call(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), "connecting to QEMU");
    rig_ = keep(ends[0]);
    spawn({"qemu-system-arm", "-machine", "lm3s6965evb", "-nodefaults", "-display", "none", "-kernel", image,
           "-chardev", "stdio,id=modbus,signal=off", "-serial", "chardev:modbus", "-chardev",
           fmt::format("socket,id=rig,fd={}", ends[1]), "-serial", "chardev:rig"},
          modbus, modbus, ends[1]);
    ::close(modbus);
    ::close(ends[1]);
  }

  [[nodiscard]] std::string remedy() const override {
    return "check that qemu-system-arm is installed (apt install qemu-system-arm), and that "
           "scripts/build-firmware built the image";
  }
};

// Renode makes its serial ports itself, and names them in a folder of ours.
class Renode : public Machine {
 public:
  explicit Renode(const fs::path& image) {
    const fs::path chip = fs::path(image).replace_extension(".repl");
    if (!fs::exists(chip))
      throw InputError({chip}, "Renode needs this description of the chip; keep it beside the image");
    // Links with plain names, since a script cannot quote every path.
    fs::create_symlink(image, folder_.path / "image.elf");
    fs::create_symlink(chip, folder_.path / "chip.repl");
    device_ = folder_.path / "modbus";
    std::ofstream(folder_.path / "start.resc") << fmt::format(kScript, folder_.path.string());

    std::array<int, 2> console{};
    check_call(::pipe2(console.data(), O_CLOEXEC), "connecting to Renode");
    for (const int end : console) keep(end);
    spawn({"renode", "--disable-gui", "--console", "--config", folder_.path / "settings",
           folder_.path / "start.resc"},
          console[0], keep(::open("/dev/null", O_WRONLY | O_CLOEXEC), "starting Renode"));
    rig_ = open_port("rig");
    open_port("modbus");  // so that it stays open while the daemon restarts
    check_call(static_cast<int>(::write(console[1], "start\n", 6)), "starting Renode");
  }

  ~Renode() override { stop(); }

  [[nodiscard]] std::string remedy() const override {
    return "check that `renode` is on the PATH and starts; scripts/install-renode installs it";
  }

 private:
  // The rig jumper's pin, PE9, is low unless it is driven.
  static constexpr const char* kScript = R"(logLevel 3
mach create
machine LoadPlatformDescription "{0}/chip.repl"
sysbus LoadELF "{0}/image.elf"
cpu VectorTableOffset 0x08000000
emulation SetGlobalQuantum "0.005"
emulation SetGlobalSerialExecution true
emulation CreateUartPtyTerminal "modbusPort" "{0}/modbus"
connector Connect sysbus.modbus modbusPort
emulation CreateUartPtyTerminal "rigPort" "{0}/rig"
connector Connect sysbus.rig rigPort
)";

  struct Folder {
    Folder() {
      std::string name = fs::temp_directory_path() / "railmesh-renode-XXXXXX";
      check_call(::mkdtemp(name.data()) != nullptr ? 0 : -1, "making a folder for Renode");
      path = name;
    }
    ~Folder() {
      std::error_code ignored;
      fs::remove_all(path, ignored);
    }
    fs::path path;
  };

  int open_port(const char* name) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(5);  // on a busy machine
    while (!fs::exists(folder_.path / name)) {
      if (::waitpid(pid_, nullptr, WNOHANG) == pid_) pid_ = -1;
      if (pid_ < 0 || std::chrono::steady_clock::now() > deadline)
        throw InputError("Renode does not start; " + Renode::remedy());
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    const int port =
        keep(::open((folder_.path / name).c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC), "opening Renode's port");
    termios raw{};
    ::tcgetattr(port, &raw);
    ::cfmakeraw(&raw);
    ::tcsetattr(port, TCSANOW, &raw);
    return port;
  }

  Folder folder_;
};

}  // namespace

std::unique_ptr<Machine> Machine::start(const fs::path& image) {
  constexpr Elf32_Addr kStm32Flash = 0x08000000;
  if (load_address(image) >= kStm32Flash) return std::make_unique<Renode>(image);
  return std::make_unique<Qemu>(image);
}

Machine::~Machine() {
  stop();
  for (const int descriptor : descriptors_) ::close(descriptor);
}

int Machine::keep(int descriptor, const char* doing) {
  check_call(descriptor, doing);
  return descriptors_.emplace_back(descriptor);
}

void Machine::spawn(std::vector<std::string> command, int input, int output, int other) {
  constexpr int kMissing = 127;
  std::vector<char*> arguments;
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  pid_ = ::fork();
  check_call(pid_, "starting the emulator");
  if (pid_ > 0) return;
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  ::setpgid(0, 0);  // Ctrl-C is for us
  ::dup2(input, STDIN_FILENO);
  ::dup2(output, STDOUT_FILENO);
  ::dup2(::open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);  // it remarks on every unused device
  if (other >= 0) ::fcntl(other, F_SETFD, 0);
  ::execvp(arguments[0], arguments.data());
  ::_exit(kMissing);
}

void Machine::stop() {
  if (pid_ <= 0) return;
  ::kill(-pid_, SIGKILL);  // with whatever a wrapper script has started
  ::kill(pid_, SIGKILL);
  ::waitpid(std::exchange(pid_, -1), nullptr, 0);
}

}  // namespace railmesh
