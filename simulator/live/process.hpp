#pragma once

// Child processes, and ports for them.

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>

namespace railmesh::live {

// A daemon that never outlives this object, nor the thread that made it, however that thread ends.
class Process {
 public:
  // Its output is appended to `log`.
  Process(const std::filesystem::path& program, const std::filesystem::path& config,
          const std::filesystem::path& log, bool disk_full = false);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  [[nodiscard]] pid_t pid() const { return pid_; }

  // Finds out whether someone has stopped, continued or ended it.
  void look();
  [[nodiscard]] bool stopped() const { return stopped_; }
  // "was killed by signal 9"
  [[nodiscard]] const std::optional<std::string>& ending() const { return ending_; }

  void set_stopped(bool stopped);

  // The kernel then fails its every write to a file.
  void set_disk_full(bool full) const;

 private:
  void note(int status);

  pid_t pid_;
  bool stopped_ = false;
  std::optional<std::string> ending_;
};

// A free port on loopback. It stays bound but does not listen, so a daemon can listen there again after
// each restart and nothing else is given it in between.
class Port {
 public:
  Port();
  ~Port();
  Port(const Port&) = delete;
  Port& operator=(const Port&) = delete;

  [[nodiscard]] const std::string& address() const { return address_; }

 private:
  int socket_;
  std::string address_;
};

// A large line needs more descriptors than the usual 1024.
void allow_many_files();

}  // namespace railmesh::live
