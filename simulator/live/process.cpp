#include "simulator/live/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <netinet/in.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <system_error>

namespace railmesh::live {
namespace {

void limit_file_size(pid_t pid, bool to_nothing) {
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  if (to_nothing) limit.rlim_cur = 0;
  prlimit(pid, RLIMIT_FSIZE, &limit, nullptr);
}

// The child of a threaded program may make only system calls.
[[noreturn]] void become(const char* program, const char* config, const char* log, pid_t parent,
                         bool disk_full) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
  setpgid(0, 0);  // Ctrl-C is for the parent, which has a summary to print first
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  dup2(open(log, O_WRONLY | O_CREAT | O_APPEND, 0644), STDOUT_FILENO);
  dup2(STDOUT_FILENO, STDERR_FILENO);
  closefrom(STDERR_FILENO + 1);
  std::signal(SIGXFSZ, SIG_IGN);
  limit_file_size(0, disk_full);
  execl(program, program, config, nullptr);
  _exit(127);
}

}  // namespace

Process::Process(const std::filesystem::path& program, const std::filesystem::path& config,
                 const std::filesystem::path& log, bool disk_full) {
  const pid_t parent = getpid();
  pid_ = _Fork();  // fork() would run gRPC's handlers
  if (pid_ < 0) throw std::system_error(errno, std::generic_category(), "cannot start " + program.string());
  if (pid_ == 0) become(program.c_str(), config.c_str(), log.c_str(), parent, disk_full);
}

Process::~Process() {
  if (ending_) return;
  kill(pid_, SIGKILL);
  TEMP_FAILURE_RETRY(waitpid(pid_, nullptr, 0));
}

void Process::look() {
  int status = 0;
  if (!ending_ && waitpid(pid_, &status, WNOHANG | WUNTRACED | WCONTINUED) == pid_) note(status);
}

void Process::note(int status) {
  stopped_ = WIFSTOPPED(status);
  if (WIFEXITED(status)) ending_ = fmt::format("exited with status {}", WEXITSTATUS(status));
  if (WIFSIGNALED(status)) ending_ = fmt::format("was killed by signal {}", WTERMSIG(status));
}

void Process::set_stopped(bool stopped) {
  look();
  if (ending_ || stopped == stopped_) return;
  kill(pid_, stopped ? SIGSTOP : SIGCONT);
  int status = 0;
  if (TEMP_FAILURE_RETRY(waitpid(pid_, &status, stopped ? WUNTRACED : WCONTINUED)) == pid_) note(status);
}

void Process::set_disk_full(bool full) const {
  if (!ending_) limit_file_size(pid_, full);
}

Port::Port() : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  sockaddr_in place{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof place;
  auto* generic = reinterpret_cast<sockaddr*>(&place);
  if (bind(socket_, generic, size) != 0 || getsockname(socket_, generic, &size) != 0) {
    const int error = errno;
    close(socket_);
    throw std::system_error(error, std::generic_category(), "cannot get a port on loopback");
  }
  const int yes = 1;
  setsockopt(socket_, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  address_ = fmt::format("127.0.0.1:{}", ntohs(place.sin_port));
}

Port::~Port() {
  close(socket_);
}

void allow_many_files() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace railmesh::live
