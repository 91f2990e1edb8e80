#pragma once

// The trace: one JSON object a line, from the world's truth. docs/simulation.md gives the format.

#include <filesystem>
#include <fstream>
#include <string>

#include "protocol/observer.hpp"

namespace railmesh::simulator {

class TraceWriter final : public Observer {
 public:
  // Throws InputError if the file cannot be written; so does close().
  TraceWriter(const Scenario& scenario, const std::filesystem::path& file);

  void on_event(Seconds time, const Event& event) override;
  void close();

 private:
  void check() const;

  const Scenario& scenario_;
  std::filesystem::path file_;
  std::ofstream out_;
};

// One line, without its end. Empty for an event that a trace does not have.
std::string trace_line(const Scenario& scenario, Seconds time, const Event& event);

}  // namespace railmesh::simulator
