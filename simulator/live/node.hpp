#pragma once

// One box or train as the world sees it: its process, its end of the field link, and what it still owes.

#include "runtime/net/zeromq.hpp"
#include "simulator/board_clock.hpp"
#include "simulator/live/service.hpp"
#include "simulator/live/wiring.hpp"

namespace railmesh::live {

// What all the nodes of a run share.
struct Commons {
  const Scenario& scenario;
  const Options& options;
  RunFolder& run_folder;
  runtime::Router& router;
  std::function<void()> on_due;  // a node needs a frame
  simulator::RunContext* context = nullptr;
  Timing timing;
  std::uint64_t messages = 0;
};

class Node {
 public:
  // Starts its daemon, unless it is external.
  Node(Commons& commons, NodeId id);

  // The run has begun.
  void start();

  // It is to be sent a frame.
  void sense();

  void hear(const std::string& route, const wire::FieldReport& report);
  void strike(const Fault& fault, bool active);

  // Restarts a daemon that has died, and notices one that was stopped from outside.
  void look_after();

  // Sends a frame if one is due. Returns whether the world must wait for this node.
  bool keeps_waiting(Seconds real_time);

  // The relay has passed it a message, or taken one from it. The world waits for those too.
  void given_message() { owe(unheard_, 1); }
  void taken_message() { --unrelayed_; }

  [[nodiscard]] NodeId id() const { return id_; }
  [[nodiscard]] bool present() const { return present_; }  // a daemon is there, though it may be stopped
  [[nodiscard]] bool responsive() const { return present_ && !late_ && !(service_ && service_->stopped()); }
  [[nodiscard]] std::optional<pid_t> pid() const { return service_ ? service_->pid() : std::nullopt; }
  [[nodiscard]] bool failed_to_start() const { return service_ && service_->given_up(); }
  [[nodiscard]] wire::Mark mark() const {
    return {id_, last_.life, last_.published, service_ && responsive()};
  }

 private:
  void send_frame(Seconds real_time);
  void take_outputs(const wire::FieldReport& report, bool answered);
  void time_frame(Seconds real_time);
  void owe(std::int64_t& debt, std::int64_t more);
  void give_up_waiting();
  void fall_silent();
  void drift();
  [[nodiscard]] Seconds now() const { return commons_.context->agenda.now(); }

  Commons& commons_;
  NodeId id_;
  bool external_;
  Wiring wiring_;
  std::optional<Service> service_;  // none for an external node
  simulator::ActiveFaults faults_;
  simulator::BoardClock clock_;
  std::optional<simulator::Reminder> wake_;
  std::optional<simulator::Reminder> pulse_;

  std::string route_;
  wire::FieldReport last_;
  bool present_ = false;
  bool late_ = false;
  bool due_ = false;
  std::uint64_t frames_ = 0;
  std::uint64_t outputs_applied_ = 0;

  bool unanswered_ = false;
  std::int64_t unheard_ = 0;
  std::int64_t unrelayed_ = 0;
  Seconds owing_since_ = 0;                               // real
  std::optional<std::pair<Seconds, Seconds>> framed_at_;  // real and simulated
};

}  // namespace railmesh::live
