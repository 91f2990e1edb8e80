#pragma once

// Ctrl-C and its kin end a long command in good order, so that it can report and clean up.

#include <atomic>
#include <csignal>
#include <ctime>

namespace railmesh::cli {

inline std::atomic<bool> interrupted = false;

// A further signal ends the program at once, but not one that follows closely: `timeout` sends two.
inline void on_interrupt(int signal) {
  static std::atomic<std::time_t> first;
  if (!interrupted.exchange(true)) first = std::time(nullptr);
  if (first == 0 || std::time(nullptr) < first + 2) return;
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

inline void catch_interrupts() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) std::signal(signal, on_interrupt);
}

}  // namespace railmesh::cli
