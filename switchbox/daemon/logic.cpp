#include "switchbox/daemon/logic.hpp"

#include "runtime/log.hpp"
#include "switchbox/controller.hpp"
#include "switchbox/daemon/journal_format.hpp"
#include "switchbox/setup/setup.hpp"

namespace railmesh::switchbox {
namespace {

class BoxLogic : public runtime::Logic {
 public:
  BoxLogic(const Scenario& scenario, const Plan& plan, BoxId box)
      : scenario_(scenario), plan_(plan), config_(configure(scenario, plan, box)), controller_(config_, {}) {}

  [[nodiscard]] std::string seed() const override {
    return wire::encode(switchbox::seed(scenario_, plan_, config_.id));
  }
  [[nodiscard]] std::string durable() const override { return wire::encode(controller_.durable()); }

  bool restore(std::string_view state) override {
    auto journal = wire::decode<Durable>(state, scenario_);
    if (journal) begin(std::move(*journal));
    return journal.has_value();
  }
  void restore_blank() override { begin({}); }

  bool sense(const runtime::Sample& sample, runtime::Work& work) override {
    now_ = sample.monotonic;
    if (!std::exchange(started_, true)) {
      add(controller_.start(now_), work);  // the sample is older than these outputs
    } else if (sample.lost) {
      add(controller_.handle(now_, FieldLost{}), work);
    } else if (sample.reading) {
      add(controller_.handle(now_, std::get<BoxReading>(*sample.reading)), work);
    }
    while (controller_.next_wake() <= now_) add(controller_.wake(now_), work);
    return true;
  }

  void hear(const wire::RadioMessage& message, runtime::Work& work) override {
    const auto& request = std::get<Request>(message);
    const std::string_view refusal = add(controller_.handle(now_, request), work);
    if (!refusal.empty())
      runtime::log_sparingly("ignored", {{"train", scenario_[request.train].name}, {"why", refusal}});
  }

  std::string_view obey(const wire::Command& command, runtime::Work& work) override {
    return add(controller_.handle(now_, std::get<BoxCommand>(command)), work);
  }

  [[nodiscard]] Seconds next_wake() const override { return controller_.next_wake(); }
  [[nodiscard]] wire::Status status() const override { return controller_.status(); }

 private:
  void begin(Durable journal) {
    controller_ = Controller(config_, std::move(journal));
    started_ = false;
  }

  static std::string_view add(const Effects& effects, runtime::Work& work) {
    work.save |= effects.save;
    if (effects.outputs) work.outputs = *effects.outputs;
    work.messages.insert(work.messages.end(), effects.messages.begin(), effects.messages.end());
    return effects.refusal;
  }

  const Scenario& scenario_;
  const Plan& plan_;
  Config config_;
  Controller controller_;
  bool started_ = false;
  Seconds now_ = 0;
};

}  // namespace

std::unique_ptr<runtime::Logic> make_logic(const Scenario& scenario, const Plan& plan, BoxId box) {
  return std::make_unique<BoxLogic>(scenario, plan, box);
}

}  // namespace railmesh::switchbox
