#pragma once

// Ctrl-C and its kin end a long command in good order, so that it can report and clean up.

#include <atomic>
#include <csignal>

namespace railmesh::cli {

inline std::atomic<bool> interrupted = false;

inline void catch_interrupts() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP})
    std::signal(signal, [](int /*signal*/) { interrupted = true; });
}

}  // namespace railmesh::cli
