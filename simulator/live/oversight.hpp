#pragma once

// The world's dealings with the monitor's daemon: it tells what really happened, and hears the verdict.

#include <set>

#include "runtime/net/publisher.hpp"
#include "simulator/live/relay.hpp"

namespace railmesh::live {

class Oversight {
 public:
  // Starts the monitor.
  Oversight(runtime::Loop& loop, Commons& commons, const Nodes& nodes);

  void witness(const Event& event);

  // An external node reports to a monitor of its own, so the world passes its status on.
  void forward(const wire::Status& status);

  // Asks for a verdict on everything up to this time. No node may owe anything.
  void cut(Seconds time);

  void look_after();

  // The world stays only a few cuts ahead of a monitor that is well.
  [[nodiscard]] bool keeps_waiting(Seconds real_time);

  // From now on the world waits for the verdict on every cut, and replaces a monitor that was stopped.
  void insist();

  // Throws if the last cut was never judged.
  void conclude();

 private:
  void hear(const wire::Receipt& receipt);

  Commons& commons_;
  const Nodes& nodes_;
  Service service_;
  runtime::Publisher publisher_;
  std::map<NodeId, runtime::Publisher> proxies_;

  wire::Cut cut_;
  Seconds cut_time_ = 0;
  Seconds sent_at_ = 0;  // real, as is the next
  Seconds owing_since_ = 0;
  std::uint64_t judged_ = 0;
  std::uint64_t most_ahead_ = 8;
  std::set<std::pair<std::string, std::optional<Seconds>>> reported_;  // a restarted monitor finds them again
};

}  // namespace railmesh::live
