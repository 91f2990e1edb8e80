#pragma once

// Feeds telemetry to the monitor, in an order that it can trust. It does no I/O.
//
// On a deployed line a report counts from when it arrives. Under `railmesh run` simulated time goes too
// fast for that, so the world sends cuts: each says how much every node had published at one moment, and is
// judged once all of that is here. A node whose reports are missing is left out, and that is said.

#include <deque>
#include <map>

#include "monitor/daemon/sequencer.hpp"
#include "monitor/monitor.hpp"

namespace railmesh::monitor {

inline constexpr Seconds kSimulatedSkew = 5;
inline constexpr Seconds kSilence = 5;  // and for a node with slow heartbeats, the time between two

// So that a late node is silent before it is blamed.
inline constexpr Seconds kDeployedSkew = wire::kSlowHeartbeat + 2 * kSilence;

class Judge {
 public:
  // Where the results go. A source is a node, or with none the world.
  class Clerk {
   public:
    virtual ~Clerk() = default;
    virtual void reply(std::optional<NodeId> source, const wire::Receipt& receipt) = 0;
    virtual void on_violation(const Finding& finding) = 0;
    virtual void on_gap(const Finding& finding) = 0;
    virtual void on_status(Seconds time, const wire::Status& status) = 0;
    virtual void on_silence(Seconds time, NodeId node, bool silent) = 0;
  };

  Judge(const Scenario& scenario, bool simulated, Clerk& clerk);

  // `now` is real time. Call tick() a few times a second.
  void take(wire::Telemetry message, Seconds now);
  void tick(Seconds now);

 private:
  struct Source {
    Sequencer sequencer;
    std::deque<wire::Telemetry> waiting;
    std::optional<wire::Status> latest;
    std::optional<Seconds> heard_at;
    Seconds patience = kSilence;
    bool silent = true;
    bool missed = false;  // a gap is reported, and nobody waits for it again until it is heard
  };

  void judge_cuts(Seconds now);
  void feed_events(std::uint64_t up_to);
  void feed_statuses(const wire::Mark& mark, Seconds time);
  void feed(NodeId node, Source& source, Seconds time);
  void confirm(const Source& source, Seconds time);
  void leave_out(NodeId node, Source& source, Seconds time);
  void report_gap(std::optional<NodeId> source, Seconds time, std::string_view what);
  void judge(Seconds time);

  const Scenario& scenario_;
  bool simulated_;
  Clerk& clerk_;
  Monitor monitor_;
  std::map<NodeId, Source> nodes_;
  Source world_;
  std::deque<wire::Telemetry> cuts_;
  Seconds cut_due_since_ = kInfinity;
  Seconds simulated_time_ = 0;
  wire::Receipt verdict_;  // for the next cut
};

}  // namespace railmesh::monitor
