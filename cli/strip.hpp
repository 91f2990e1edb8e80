#pragma once

// The live view in a terminal: progress, and the line as a strip with its trains.

#include <chrono>
#include <string>
#include <vector>

#include "simulator/session.hpp"

namespace railmesh::cli {

class Strip {
 public:
  explicit Strip(const Scenario& scenario);

  // Redraws it on standard error, a few times a second at most.
  void draw(const simulator::Session& session);
  void erase();

 private:
  [[nodiscard]] std::string progress(const simulator::Session& session) const;
  [[nodiscard]] std::vector<std::string> picture(const simulator::Session& session, std::size_t width) const;
  [[nodiscard]] std::vector<std::string> roster(const simulator::Session& session) const;
  [[nodiscard]] std::vector<std::string> lines(const simulator::Session& session, std::size_t width) const;

  const Scenario& scenario_;
  Table<SegmentId, Metres> a_ends_;  // along the line
  Metres length_ = 1;
  std::size_t drawn_ = 0;  // lines on the screen
  std::chrono::steady_clock::time_point next_draw_;
};

}  // namespace railmesh::cli
