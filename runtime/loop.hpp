#pragma once

// The one thread that owns a program's state, on Boost.Asio. Other threads only post() to it.

#include <functional>
#include <memory>

#include "domain/units.hpp"

namespace railmesh::runtime {

using Task = std::function<void()>;

// Real seconds that never jump, and that count on while the machine sleeps.
Seconds real_time();
Seconds unix_time();
Seconds time_of_day();  // since local midnight

class Loop {
 public:
  // What was asked of the loop goes on for as long as its ticket is kept.
  using Ticket = std::shared_ptr<void>;

  Loop();
  ~Loop();

  void post(Task task);
  [[nodiscard]] Ticket every(Seconds period, Task task);
  [[nodiscard]] Ticket whenever_readable(int descriptor, Task task);

  // Returns on SIGTERM or SIGINT, which it catches from the first call of catch_signals().
  void catch_signals();
  void run();

  // Runs what is ready, and waits this long for the first of it.
  void run_some(Seconds patience);

 private:
  struct Asio;
  std::unique_ptr<Asio> asio_;
};

}  // namespace railmesh::runtime
