#pragma once

// A line's controllers as real daemons: one process for each box and each train, and one for the monitor.

#include <filesystem>
#include <functional>
#include <map>
#include <memory>

#include "simulator/controllers.hpp"
#include "simulator/live/spread.hpp"

namespace railmesh::live {

struct Options {
  std::filesystem::path state_dir;  // none: a temporary folder, which is removed at the end
  std::map<NodeId, std::filesystem::path> program_of;

  std::vector<NodeId> external;  // started by someone else
  std::vector<NodeId> firmware;  // with the I/O controller's image between them and the world
  std::filesystem::path world;   // the addresses and keys of a deployed line; then there is no relay
  double speed = 1;              // against which the timing of external nodes is measured

  // For things that the user should hear of, such as a daemon that had to be restarted.
  std::function<void(const std::string&)> notify = [](const std::string&) {};
  // Ends the wait for the daemons to start, which for an external one may be endless.
  std::function<bool()> interrupted = [] { return false; };
};

// How well the link to the external nodes kept time.
struct Timing {
  Spread jitter;      // how far the real time between two frames to a train or box was from what it should be
  Spread round_trip;  // from a frame to its answer
  std::uint64_t missed = 0;
};

class Daemons : public simulator::Controllers {
 public:
  [[nodiscard]] virtual const Timing& timing() const = 0;
};

// Sets up the journals, starts the daemons and waits for them. They end with the result, or with the calling
// thread, which must be the one that uses it. The scenario and the plan must outlive it. Throws InputError.
std::unique_ptr<Daemons> start_daemons(const Scenario& scenario, const Plan& plan, Options options = {});

}  // namespace railmesh::live
