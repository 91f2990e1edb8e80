#include "simulator/campaign/shrink.hpp"

#include <cmath>
#include <set>

#include "simulator/memory/memory_controllers.hpp"
#include "simulator/order_book.hpp"
#include "simulator/session.hpp"

namespace railmesh::campaign {
namespace {

constexpr std::size_t kMostRetimings = 200;

// Takes a train out, with all that names it, and renumbers those after it.
void remove_train(Scenario& scenario, TrainId gone) {
  const auto mend = [gone](auto& list, auto train_of) {
    std::erase_if(list, [&](auto& entry) { return train_of(entry) != nullptr && *train_of(entry) == gone; });
    for (auto& entry : list) {
      TrainId* train = train_of(entry);
      if (train != nullptr && *train > gone) *train = static_cast<TrainId>(index(*train) - 1);
    }
  };
  scenario.trains.erase(scenario.trains.begin() + index(gone));
  mend(scenario.faults, [](Fault& fault) { return std::get_if<TrainId>(&fault.target); });
  mend(scenario.commands,
       [](ScriptedInstruction& command) { return std::get_if<TrainId>(&command.instruction.target); });
  for (Segment& segment : scenario.network.segments)
    mend(segment.order, [](TrainId& train) { return &train; });
}

// The times at which a train comes onto a node's box, or at which that train comes onto any.
class Encounters final : public Observer {
 public:
  Encounters(const Scenario& scenario, NodeId node) : scenario_(scenario), node_(node) {}

  void on_event(Seconds time, const Event& event) override {
    const auto* moved = std::get_if<TrainMoved>(&event);
    if (moved == nullptr || moved->segments.size() < 2 || times.size() == kMostRetimings) return;
    if (node_ == NodeId(moved->train) ||
        node_ == NodeId(scenario_[moved->segments.back()].entry(moved->heading))) {
      times.push_back(std::ceil(time * 10) / 10);
    }
  }

  std::vector<Seconds> times{0};

 private:
  const Scenario& scenario_;
  NodeId node_;
};

class Shrinker {
 public:
  Shrinker(Scenario scenario, Verdict verdict)
      : best_(std::move(scenario)), verdict_(verdict), deadlock_free_(make_plan(best_).deadlocks.empty()) {}

  Scenario shrink() {
    if (!attempt([](Scenario& /*as it is*/) {})) return std::move(best_);
    cut_down();
    if (best_.faults.size() > 1) {
      last_rule_.clear();
      if (retime_one_fault()) cut_down();
    }
    std::ranges::stable_sort(best_.faults, {}, &Fault::at);
    return std::move(best_);
  }

 private:
  // Keeps a change if the run still ends as it did: a collision must stay a collision.
  template <typename Change>
  bool attempt(Change change) {
    Scenario candidate = best_;
    change(candidate);
    try {
      const Plan plan = make_plan(candidate);
      if (deadlock_free_ && !plan.deadlocks.empty()) return false;  // that would be another failure
      const simulator::Outcome outcome = simulator::simulate(candidate, plan, candidate.seed.value_or(1));
      if (outcome.verdict != verdict_ ||
          (!last_rule_.empty() && outcome.violations.back().rule != last_rule_))
        return false;
      last_rule_ = outcome.violations.back().rule;
    } catch (const InputError&) {
      return false;  // without that train the others are routed otherwise, and an order no longer fits
    }
    best_ = std::move(candidate);
    return true;
  }

  void cut_down() {
    for (std::size_t before = 0; before != size();) {
      before = size();
      drop_faults();
      for (std::size_t train = best_.trains.size(); train-- > 0;) {
        attempt([&](Scenario& scenario) { remove_train(scenario, static_cast<TrainId>(train)); });
      }
      drop_commands();
      attempt([](Scenario& scenario) { scenario.radio = {}; });
    }
  }

  // A restriction goes together with its lifting, or the line would be stuck for a reason of our own making.
  void drop_commands() {
    const auto subject = [](const ScriptedInstruction& command) {
      return std::pair(command.instruction.target, simulator::matter_of(command.instruction.verb));
    };
    std::set<std::pair<Target, simulator::Matter>> subjects;
    for (const ScriptedInstruction& command : best_.commands) subjects.insert(subject(command));
    for (const auto& one : subjects) {
      attempt([&](Scenario& scenario) {
        std::erase_if(scenario.commands,
                      [&](const ScriptedInstruction& command) { return subject(command) == one; });
      });
    }
  }

  // In halves first, and the latest first, since an early fault shifts all that follows.
  void drop_faults() {
    for (std::size_t chunk = best_.faults.size(); chunk > 0; chunk /= 2) {
      for (std::size_t end = best_.faults.size(); end >= chunk; end -= chunk) {
        attempt([&](Scenario& scenario) {
          scenario.faults.erase(scenario.faults.begin() + (end - chunk), scenario.faults.begin() + end);
        });
      }
    }
  }

  // Often the other faults only delay a train so that one fault hits it. At another time that one does alone.
  bool retime_one_fault() {
    Scenario quiet = best_;
    quiet.faults.clear();
    const Plan plan = make_plan(quiet);
    for (Fault fault : std::vector(best_.faults)) {
      Encounters encounters(quiet, fault.target);
      simulator::simulate(quiet, plan, quiet.seed.value_or(1), {&encounters});
      if (!within_model(fault.kind) && verdict_ == Verdict::unsafe) fault.lasts.reset();
      for (const Seconds time : encounters.times) {
        fault.at = time;
        if (attempt([&](Scenario& scenario) { scenario.faults = {fault}; })) return true;
      }
    }
    return false;
  }

  [[nodiscard]] std::size_t size() const {
    return 1 + best_.faults.size() + best_.trains.size() + best_.commands.size();
  }

  Scenario best_;
  Verdict verdict_;
  bool deadlock_free_;
  std::string last_rule_;
};

}  // namespace

Scenario shrink(Scenario scenario, Verdict verdict) {
  return Shrinker(std::move(scenario), verdict).shrink();
}

}  // namespace railmesh::campaign
