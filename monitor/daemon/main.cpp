#include <fmt/core.h>

#include <set>

#include "monitor/daemon/judge.hpp"
#include "proto/codec.hpp"
#include "runtime/host/daemon.hpp"
#include "runtime/log.hpp"
#include "runtime/metrics.hpp"
#include "runtime/net/zeromq.hpp"
#include "runtime/security/fingerprint.hpp"
#include "web/server/control_room.hpp"

namespace railmesh::monitor {
namespace {

using runtime::Level;

// A node may report only on itself, and only the simulated world on what really happened.
bool is_its_own(const wire::Telemetry& message) {
  return std::visit(Overloaded{
                        [](const wire::Heartbeat&) { return true; },
                        [&](const BoxStatus& status) { return message.node == NodeId(status.box); },
                        [&](const TrainStatus& status) { return message.node == NodeId(status.train); },
                        [&](const auto& /*of the world*/) { return !message.node; },
                    },
                    message.body);
}

class Daemon : Judge::Clerk {
 public:
  Daemon(runtime::Loop& loop, const runtime::Config& config, const Scenario& scenario)
      : scenario_(scenario),
        simulated_(config.simulated),
        metrics_(config),
        judge_(scenario, simulated_, *this),
        router_(loop, config, [this](const auto& sender, std::string_view bytes) { receive(sender, bytes); }),
        ticker_(loop.every(0.5, [this] { tick(); })) {
    for (const NodeId node : scenario.nodes()) silent_.insert(node);
    if (config.web.empty()) return;
    runtime::require_keys_for(config.web, !config.keys.curve.empty());
    const auto [host, port] = split_address(config.web, "");
    room_.emplace(scenario, web::PageKind::deployed_line,
                  web::Listen{host, static_cast<std::uint16_t>(std::stoi(port))});
    runtime::log(Level::info, "control_room", {{"url", room_->url()}});
  }

 private:
  [[nodiscard]] Seconds now() const { return runtime::real_time() + clock_offset_; }

  void receive(const runtime::Router::Sender& sender, std::string_view bytes) {
    auto message = wire::decode<wire::Telemetry>(bytes, scenario_);
    if (!message || !is_its_own(*message))
      return refuse(sender, "its telemetry is malformed, or for another line");
    const auto node = message->node;
    if (node ? !sender.may_speak_for(scenario_.name_of(*node)) : !simulated_ || sender.id)
      return refuse(sender, "it speaks for another");
    if (message->track != track_)
      return refuse(
          sender, fmt::format("track data differ: it has {:.16} and the monitor {}", message->track, track_));
    routes_[node] = sender.route;
    judge_.take(std::move(*message), now());
  }

  static void refuse(const runtime::Router::Sender& sender, std::string_view why) {
    runtime::log_sparingly("refused", {{"from", sender.id.value_or("")}, {"why", why}});
  }

  void tick() {
    judge_.tick(now());
    silent_nodes_(static_cast<double>(silent_.size()));
    if (room_) room_->tick(now());
  }

  void reply(std::optional<NodeId> source, const wire::Receipt& receipt) override {
    router_.send(routes_[source], wire::encode(receipt));
  }

  void on_violation(const Finding& finding) override {
    violations_(1);
    runtime::log(
        Level::error, "violation",
        {{"at", clock_time(finding.time.value_or(0))}, {"rule", finding.rule}, {"text", finding.text}});
    if (room_) room_->on_event(now(), Violation{finding});
  }

  void on_gap(const Finding& finding) override {
    gaps_(1);
    runtime::log_sparingly("telemetry_gap", {{"text", finding.text}});
  }

  void on_status(Seconds time, const wire::Status& status) override {
    if (room_) std::visit([&](const auto& either) { room_->on_status(time, either); }, status);
    const NodeId node = wire::node_of(status);
    const Alarms raised = wire::alarms_of(status) & ~std::exchange(alarms_[node], wire::alarms_of(status));
    for (const Alarm alarm : listed(raised)) {
      const Finding finding = alarm_finding(scenario_, node, alarm, time);
      runtime::log(Level::warning, "alarm", {{"alarm", finding.rule}, {"text", finding.text}});
      if (room_) room_->on_event(time, AlarmRaised{finding});
    }
  }

  void on_silence(Seconds time, NodeId node, bool silent) override {
    if (silent) {
      silent_.insert(node);
    } else {
      silent_.erase(node);
      runtime::log(Level::info, "heard", {{"id", scenario_.name_of(node)}});
    }
    if (room_) room_->set_silent(time, node, silent);
  }

  const Scenario& scenario_;
  bool simulated_;
  std::string track_ = runtime::track_fingerprint(scenario_);
  Seconds clock_offset_ = runtime::time_of_day() - runtime::real_time();
  runtime::Metrics metrics_;
  runtime::Metrics::Meter violations_ = metrics_.counter("violations_total", "Broken invariants");
  runtime::Metrics::Meter gaps_ = metrics_.counter("telemetry_gaps_total", "Reports that could not be had");
  runtime::Metrics::Meter silent_nodes_ = metrics_.gauge("silent_nodes", "Nodes that are not being checked");
  std::set<NodeId> silent_;
  std::map<NodeId, Alarms> alarms_;
  std::map<std::optional<NodeId>, std::string> routes_;
  std::optional<web::ControlRoom> room_;
  Judge judge_;
  runtime::Router router_;
  runtime::Loop::Ticket ticker_;
};

void run(const runtime::Invocation& invocation, runtime::Loop& loop) {
  runtime::require_key(invocation, "listen", !invocation.config.listen.empty());
  const Daemon daemon(loop, invocation.config, invocation.scenario);
  runtime::serve(invocation, loop);
}

}  // namespace
}  // namespace railmesh::monitor

int main(int argc, char** argv) {
  return railmesh::runtime::daemon_main(
      argc, argv,
      {.name = "railmesh-monitor",
       .summary = "Checks what a line's controllers publish. It only watches: trains run without it.",
       .has_journal = false,
       .run = railmesh::monitor::run});
}
