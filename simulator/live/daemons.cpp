#include "simulator/live/daemons.hpp"

#include <fmt/core.h>

#include <future>

#include "dispatch/remote/remote_line.hpp"
#include "monitor/daemon/judge.hpp"
#include "proto/codec.hpp"
#include "runtime/security/fingerprint.hpp"
#include "simulator/live/ground_staff.hpp"
#include "simulator/live/oversight.hpp"

namespace railmesh::live {
namespace {

constexpr Seconds kCutEvery = 1;      // simulated
constexpr Seconds kLookEvery = 0.05;  // real, as is the next
constexpr Seconds kOperatorPatience = 10;

// The world and the daemons take turns. At each moment of simulated time the world sends its frames and
// messages, and moves on only when every daemon that is well has dealt with them.
class DaemonSet : public Daemons {
 public:
  DaemonSet(const Scenario& scenario, const Plan& plan, Options options)
      : options_(std::move(options)),
        track_(runtime::track_fingerprint(scenario)),
        run_folder_(scenario, plan, options_),
        router_(loop_, run_folder_.world(),
                [this](const auto& sender, std::string_view bytes) { hear(sender, bytes); }),
        commons_{scenario, options_, run_folder_, router_, [this] { book_settling(); }},
        oversight_(loop_, commons_, nodes_),
        line_(run_folder_.world(), scenario, kOperatorPatience) {
    if (run_folder_.relay()) relay_.emplace(loop_, *run_folder_.relay(), commons_, nodes_);
    for (const NodeId id : scenario.nodes()) nodes_.try_emplace(id, commons_, id);
    look_after();
    settle();
    for (const auto& [id, node] : nodes_) {
      if (node.failed_to_start())
        throw InputError(fmt::format("the daemon of {} does not start", scenario.name_of(id)));
    }
  }

  // Before the relay goes, which they would log as a failure.
  ~DaemonSet() override { nodes_.clear(); }

  void start(simulator::RunContext& context) override {
    commons_.context = &context;
    if (relay_) relay_->start(context);
    for (auto& [id, node] : nodes_) node.start();
  }

  void sense(BoxId box) override { nodes_.at(box).sense(); }
  void sense(TrainId train) override { nodes_.at(train).sense(); }
  void witness(const Event& event) override {
    oversight_.witness(event);
    ground_staff_.witness(event);
  }

  void strike(const Fault& fault, bool active) override {
    settle();
    if (!simulator::SimulatedRadio::suffers(fault.kind)) {
      nodes_.at(fault.target).strike(fault, active);
      look_after();
    } else if (relay_) {
      relay_->strike(fault, active);
      std::this_thread::sleep_for(std::chrono::milliseconds(20));  // for both ends to see the cut
    }
    settle();
  }

  void before(Seconds time) override {
    const Seconds now = commons_.context->agenda.now();
    // A line that is paused must still answer its daemons.
    if (time <= now && runtime::real_time() < looked_at_ + kLookEvery) return;
    settle();
    ground_staff_.act(*commons_.context);
    if (now < next_cut_) return;
    oversight_.cut(now);
    next_cut_ = now + kCutEvery;
  }

  void finish() override {
    settle();
    oversight_.insist();
    // Twice, since the monitor lets a disagreement stand for a while before it believes it.
    for (const Seconds later : {0.0, 2 * monitor::kSimulatedSkew})
      oversight_.cut(commons_.context->agenda.now() + later);
    settle();
    oversight_.conclude();
  }

  std::optional<BoxStatus> status(BoxId box) override {
    return call(box, [&] { return line_.status(box); });
  }
  std::optional<TrainStatus> status(TrainId train) override {
    return call(train, [&] { return line_.status(train); });
  }
  std::optional<dispatch::Refusal> send(BoxId box, const BoxCommand& command,
                                        const std::string& by) override {
    return call(box, [&] { return line_.send(box, command, by); });
  }
  std::optional<dispatch::Refusal> send(TrainId train, const TrainCommand& command,
                                        const std::string& by) override {
    return call(train, [&] { return line_.send(train, command, by); });
  }

  [[nodiscard]] std::uint64_t messages() const override { return commons_.messages; }
  [[nodiscard]] const Timing& timing() const override { return commons_.timing; }

 private:
  // The simulated operator makes the calls that `railmesh ctl` makes. Meanwhile the daemon needs a frame.
  template <typename Call>
  std::invoke_result_t<Call> call(NodeId id, Call make) {
    settle();
    if (!nodes_.at(id).responsive() || (relay_ && relay_->cut_off(id))) return std::nullopt;
    bool done = false;
    auto answer = std::async(std::launch::async, [&] {
      auto result = make();
      loop_.post([&done] { done = true; });
      return result;
    });
    while (!done) {
      loop_.run_some(kLookEvery);
      settle();
    }
    return answer.get();
  }

  void book_settling() {
    if (commons_.context == nullptr || std::exchange(settling_booked_, true)) return;
    commons_.context->agenda.after(0, [this] {
      settle();
      settling_booked_ = false;
    });
  }

  // Returns once nobody owes anything.
  void settle() {
    for (Seconds patience = 0;; patience = kLookEvery) {
      loop_.run_some(patience);
      const Seconds now = runtime::real_time();
      if (now >= looked_at_ + kLookEvery) look_after();
      bool waiting = oversight_.keeps_waiting(now);
      for (auto& [id, node] : nodes_) waiting |= node.keeps_waiting(now);
      if (!waiting || (commons_.context == nullptr && (any_failed() || options_.interrupted()))) return;
    }
  }

  [[nodiscard]] bool any_failed() const {
    return std::ranges::any_of(nodes_, [](const auto& entry) { return entry.second.failed_to_start(); });
  }

  void look_after() {
    looked_at_ = runtime::real_time();
    oversight_.look_after();
    std::map<NodeId, pid_t> running;
    for (auto& [id, node] : nodes_) {
      node.look_after();
      if (node.pid()) running[id] = *node.pid();
    }
    if (running != listed_) run_folder_.list(listed_.emplace(std::move(running)));
  }

  void hear(const runtime::Router::Sender& sender, std::string_view bytes) {
    const auto report = wire::decode<wire::FieldReport>(bytes, commons_.scenario);
    if (!report || !nodes_.contains(report->node)) return;
    const std::string& name = commons_.scenario.name_of(report->node);
    if (!sender.may_speak_for(name) ||
        (report->outputs && report->outputs->index() != report->node.index()) ||
        (report->status && wire::node_of(*report->status) != report->node))
      return;
    if (report->track != track_) {
      if (strangers_.insert(report->node).second)
        options_.notify(fmt::format("{} is refused: its track data differ; give it this scenario.", name));
      return;
    }
    const bool shown = report->status && commons_.context != nullptr;
    if (shown)
      std::visit([&](const auto& status) { ground_staff_.note(*commons_.context, status); }, *report->status);
    nodes_.at(report->node).hear(sender.route, *report);
    if (shown) show(*report->status);
  }

  void show(const wire::Status& status) {
    oversight_.forward(status);
    simulator::RunContext& context = *commons_.context;
    if (!context.reports.wants_details()) return;
    std::visit([&](const auto& either) { context.reports.on_status(context.agenda.now(), either); }, status);
  }

  Options options_;
  std::string track_;
  runtime::Loop loop_;
  RunFolder run_folder_;
  runtime::Router router_;
  Commons commons_;
  Nodes nodes_;
  Oversight oversight_;
  std::optional<Relay> relay_;
  dispatch::RemoteLine line_;
  GroundStaff ground_staff_;

  bool settling_booked_ = false;
  Seconds next_cut_ = 0;
  Seconds looked_at_ = 0;
  std::optional<std::map<NodeId, pid_t>> listed_;
  std::set<NodeId> strangers_;
};

// A fault that is reported and does not happen would make a run look like evidence.
void refuse_impossible_faults(const Scenario& scenario, const Options& options) {
  for (const Fault& fault : scenario.faults) {
    const bool of_radio = simulator::SimulatedRadio::suffers(fault.kind);
    const bool of_process =
        target_of(fault.kind) == FaultTarget::node && !of_radio && fault.kind != FaultKind::clock_drift;
    if (of_radio ? options.world.empty() : !of_process || !contains(options.external, fault.target)) continue;
    throw InputError(scenario.source,
                     fmt::format("the fault {} of {} cannot be made {}; remove it, and cause it by hand",
                                 name_of(fault.kind), scenario.name_of(fault.target),
                                 of_radio ? "with --world" : "on an external node"));
  }
}

}  // namespace

std::unique_ptr<Daemons> start_daemons(const Scenario& scenario, const Plan& plan, Options options) {
  refuse_impossible_faults(scenario, options);
  return std::make_unique<DaemonSet>(scenario, plan, std::move(options));
}

}  // namespace railmesh::live
