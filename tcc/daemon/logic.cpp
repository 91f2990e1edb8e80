#include "tcc/daemon/logic.hpp"

#include "tcc/controller.hpp"
#include "tcc/daemon/journal_format.hpp"

namespace railmesh::tcc {
namespace {

class TrainLogic : public runtime::Logic {
 public:
  explicit TrainLogic(const Config& config) : config_(config), controller_(config, {}) {}

  [[nodiscard]] std::string seed() const override { return wire::encode(tcc::seed(config_)); }
  [[nodiscard]] std::string durable() const override { return wire::encode(controller_.durable()); }

  bool restore(std::string_view state) override {
    auto journal = wire::decode<Durable>(state, *config_.scenario);
    if (!journal || !fits(config_, *journal)) return false;
    controller_ = Controller(config_, std::move(*journal));
    return true;
  }
  void restore_blank() override { controller_ = Controller(config_, {}); }

  // An old reading could say that the train stands when it does not, so without a new one nothing is done.
  bool sense(const runtime::Sample& sample, runtime::Work& work) override {
    if (!sample.reading) return false;
    clock_ = {sample.monotonic, sample.timetable};
    reading_ = std::get<TrainReading>(*sample.reading);
    handle(Tick{}, work);
    return true;
  }

  void hear(const wire::RadioMessage& message, runtime::Work& work) override {
    handle(std::get<Reply>(message), work);
  }

  std::string_view obey(const wire::Command& command, runtime::Work& work) override {
    return handle(std::get<TrainCommand>(command), work);
  }

  [[nodiscard]] Seconds next_wake() const override { return controller_.next_wake(); }
  [[nodiscard]] wire::Status status() const override { return controller_.status(); }

 private:
  std::string_view handle(const Input& input, runtime::Work& work) {
    const Effects effects = controller_.handle(clock_, reading_, input);
    work.save |= effects.save;
    work.outputs = controller_.outputs();
    work.messages.insert(work.messages.end(), effects.messages.begin(), effects.messages.end());
    return effects.refusal;
  }

  Config config_;
  Controller controller_;
  Clock clock_;
  TrainReading reading_;
};

}  // namespace

std::unique_ptr<runtime::Logic> make_logic(const Scenario& scenario, const Plan& plan, TrainId train) {
  return std::make_unique<TrainLogic>(Config(scenario, plan, train));
}

}  // namespace railmesh::tcc
