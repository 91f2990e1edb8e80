#include "simulator/session.hpp"

#include "simulator/duty_operator.hpp"
#include "simulator/progress_watch.hpp"

namespace railmesh::simulator {
namespace {

constexpr Seconds kProgressInterval = 60;

Table<TrainId, Placement> placements(const Plan& plan) {
  Table<TrainId, Placement> all;
  for (const auto& journey : plan.journeys) {
    all.push_back(
        {journey->steps.front().segment, journey->steps.front().heading, journey->start(), journey->enters});
  }
  return all;
}

// A pulse is over at once, and a wiped node comes straight back, unless the scenario says otherwise.
Seconds duration_of(const Fault& fault) {
  const bool brief =
      contains(std::array{FaultKind::wipe, FaultKind::journal_damage, FaultKind::sensor_pulse}, fault.kind);
  return fault.lasts.value_or(brief ? 0 : kInfinity);
}

}  // namespace

class Session::Run final : WorldListener, Reports {
 public:
  Run(const Scenario& scenario, const Plan& plan, std::uint64_t seed, Controllers& controllers,
      std::vector<Observer*> observers)
      : controllers_(controllers),
        observers_(std::move(observers)),
        world_(scenario, plan.beacons, placements(plan), seed, agenda_, *this),
        context_{scenario, plan, seed, agenda_, world_, *this},
        operator_(context_, controllers, [this](const Event& event) { happened(event); }),
        progress_(context_, controllers) {
    std::ranges::copy_if(observers_, std::back_inserter(curious_), &Observer::wants_details);
    for (const ScriptedInstruction& command : scenario.commands) progress_.expect(command.at);
    controllers_.start(context_);
    world_.start();
    for (const SegmentId segment : plan.orders.ids()) {
      if (!plan.orders[segment].empty()) happened(OrderPlanned{segment, plan.orders[segment]});
    }
    operator_.start();
    for (const Fault& fault : scenario.faults) inject(fault);
    if (scenario.until) agenda_.at(*scenario.until, [this] { ring_bell(); });
    agenda_.after(kProgressInterval, [this] { check_progress(); });
  }

  bool run_until(Seconds time) {
    if (over_) return false;
    while (!wrecked_ && !stuck_ && !progress_.all_done()) {
      if (frozen_) time = kInfinity;  // nobody watches what comes after the bell
      controllers_.before(std::min(agenda_.next(), time));
      if (agenda_.next() > time) {
        agenda_.skip_to(time);
        return true;
      }
      agenda_.run_next();
    }
    controllers_.finish();
    if (!frozen_) frozen_ = outcome();
    if (stuck_) {
      frozen_->violations.push_back(*stuck_);
      if (frozen_->verdict == Verdict::ok) frozen_->verdict = Verdict::stuck;
      for (Observer* observer : observers_) observer->on_event(frozen_->simulated, Violation{*stuck_});
    }
    over_ = true;
    return false;
  }

  void inject(const Fault& fault) {
    const Seconds begins = std::max(fault.at, agenda_.now());
    const Seconds ends = begins + duration_of(fault);
    const Scenario& scenario = context_.scenario;
    if (scenario.until && begins > *scenario.until && !scenario.must_finish) return;
    progress_.expect(ends == kInfinity ? begins : ends);
    agenda_.at(begins, [this, fault] { strike(fault, true); });
    if (ends != kInfinity) agenda_.at(ends, [this, fault] { strike(fault, false); });
  }

  [[nodiscard]] Outcome outcome() const {
    if (frozen_) return *frozen_;
    Outcome outcome = tally_;
    outcome.simulated = agenda_.now();
    outcome.messages = controllers_.messages();
    for (const TrainId train : context_.scenario.trains.ids()) {
      outcome.trains.push_back(
          {world_[train].calls(), world_[train].distance(), world_[train].finished_at()});
    }
    return outcome;
  }

  [[nodiscard]] Seconds now() const { return frozen_ ? frozen_->simulated : agenda_.now(); }
  [[nodiscard]] const World& world() const { return world_; }

 private:
  void strike(const Fault& fault, bool active) {
    if (active) ++tally_.faults[index(fault.kind)];
    happened(FaultChanged{fault.kind, fault.target, active});
    if (!world_.strike(fault, active)) controllers_.strike(fault, active);
  }

  // Whether a waiting train could ever have moved again shows only by running on, unseen, until it does.
  void ring_bell() {
    progress_.ring_bell();
    if (context_.scenario.must_finish) return;
    for (const TrainId train : context_.scenario.trains.ids()) {
      if (world_[train].speed() > 0 && world_[train].presence() == Body::Presence::on_line)
        happened(world_[train].position());
    }
    frozen_ = outcome();
  }

  void check_progress() {
    stuck_ = progress_.find_stuck();
    agenda_.after(kProgressInterval, [this] { check_progress(); });
  }

  void happened(const Event& event) override {
    if (const auto* alarm = std::get_if<AlarmRaised>(&event)) tally_.alarms.push_back(alarm->finding);
    show(event);
    controllers_.witness(event);
  }

  void show(const Event& event) {
    if (frozen_) return;
    for (Observer* observer : observers_) observer->on_event(agenda_.now(), event);
  }

  void sensed(BoxId box) override { controllers_.sense(box); }
  void sensed(TrainId train) override { controllers_.sense(train); }

  // A run goes on after a lesser violation, to show what comes of it, but not after a wreck.
  void on_violation(Finding finding) override {
    wrecked_ |= finding.rule == "collision" || finding.rule == "derailment";
    show(Violation{finding});
    const bool in_time = frozen_ && finding.time <= frozen_->simulated;  // a live monitor lags
    Outcome& outcome = in_time ? *frozen_ : tally_;
    outcome.verdict = Verdict::unsafe;
    outcome.violations.push_back(std::move(finding));
  }

  void on_alarms(NodeId node, Alarms alarms) override {
    for (const Alarm alarm : listed(operator_.hear(node, alarms)))
      happened(AlarmRaised{alarm_finding(context_.scenario, node, alarm, agenda_.now())});
  }

  // An alarm of the monitor's own, such as a gap in the telemetry.
  void on_event(Seconds /*time*/, const Event& event) override { happened(event); }

  [[nodiscard]] bool wants_details() const override { return !curious_.empty() && !frozen_; }
  void on_status(Seconds time, const BoxStatus& status) override {
    tell([&](Observer& to) { to.on_status(time, status); });
  }
  void on_status(Seconds time, const TrainStatus& status) override {
    tell([&](Observer& to) { to.on_status(time, status); });
  }
  void on_message(Seconds time, const Request& request) override {
    tell([&](Observer& to) { to.on_message(time, request); });
  }
  void on_message(Seconds time, const Reply& reply) override {
    tell([&](Observer& to) { to.on_message(time, reply); });
  }

  template <typename Call>
  void tell(Call call) {
    if (frozen_) return;
    for (Observer* observer : curious_) call(*observer);
  }

  Controllers& controllers_;
  std::vector<Observer*> observers_;
  std::vector<Observer*> curious_;  // those that want details
  Agenda agenda_;
  World world_;
  RunContext context_;
  DutyOperator operator_;
  ProgressWatch progress_;
  Outcome tally_;
  std::optional<Outcome> frozen_;
  std::optional<Finding> stuck_;
  bool wrecked_ = false;
  bool over_ = false;
};

Session::Session(const Scenario& scenario, const Plan& plan, std::uint64_t seed, Controllers& controllers,
                 std::vector<Observer*> observers)
    : run_(std::make_unique<Run>(scenario, plan, seed, controllers, std::move(observers))) {}

Session::~Session() = default;

bool Session::run_until(Seconds time) {
  return run_->run_until(time);
}

Seconds Session::now() const {
  return run_->now();
}

const World& Session::world() const {
  return run_->world();
}

void Session::inject(Fault fault) {
  run_->inject(fault);
}

Outcome Session::outcome() const {
  return run_->outcome();
}

}  // namespace railmesh::simulator
