#pragma once

// Numbered telemetry for the monitor. ZeroMQ drops messages without a word, so the latest are kept, and
// sent again if the monitor misses one. It never waits for the monitor.
//
// Heartbeats are most of an idle node's traffic, so they slow down once a monitor answers them. One that does
// not, as in release 1.0, takes five seconds without any for silence.

#include <deque>

#include "proto/envelopes.hpp"
#include "runtime/net/zeromq.hpp"

namespace railmesh::runtime {

inline constexpr Seconds kHeartbeat = 1;

// A number that differs for each start of a process, and rises unless the clock is set back.
std::uint64_t new_life();

class Publisher {
 public:
  struct Source {
    std::optional<NodeId> node;  // none: the simulated world
    std::uint64_t life = 0;
    std::size_t backlog = 0;  // messages kept
  };

  Publisher(Loop& loop, const Peer& monitor, const Keys& keys, const Scenario& scenario, const Source& source,
            std::function<void(wire::Receipt)> on_receipt = {});

  void publish(wire::Telemetry::Body body, Seconds time = 0);
  [[nodiscard]] std::uint64_t published() const { return header_.sequence; }

  // Not numbered, and not kept.
  void beat(wire::Telemetry::Body body = wire::Heartbeat{}, Seconds time = 0);

 private:
  void keep_pace();
  void hear(std::string_view bytes);

  const Scenario& scenario_;
  wire::Telemetry header_;
  std::size_t capacity_;
  std::deque<std::string> backlog_;
  std::function<void(wire::Receipt)> on_receipt_;
  bool slow_ = false;
  bool answered_ = false;
  Seconds beaten_at_ = 0;
  Dealer dealer_;
  Loop::Ticket heartbeat_;
};

}  // namespace railmesh::runtime
