#pragma once

// Fixes from a satellite receiver, through gpsd. A thread of its own connects and waits, so a receiver
// that is missing or hangs never holds up the train's cycle.

#include <chrono>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "domain/field.hpp"

namespace railmesh {

class Gpsd {
 public:
  // `reach` is the farthest that the antenna can be from the train's leading end.
  explicit Gpsd(const std::string& address, Metres reach = 0);

  // The latest fix, once. Its error covers the antenna's place and the way run since.
  std::optional<SatelliteFix> poll();

 private:
  using Clock = std::chrono::steady_clock;

  struct Report {
    SatelliteFix fix;
    Speed speed = 0;
    Clock::time_point taken;
  };

  void listen(const std::stop_token& stop, const std::string& address);

  Metres reach_;
  std::mutex mutex_;
  std::optional<Report> latest_;
  std::jthread listener_;
};

}  // namespace railmesh
