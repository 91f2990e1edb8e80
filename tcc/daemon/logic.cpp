#include "tcc/daemon/logic.hpp"

#include <map>

#include "tcc/controller.hpp"
#include "tcc/daemon/journal_format.hpp"

namespace railmesh::tcc {
namespace {

// A box can tell a train of a new limit only over a connection that the train has made, and one may have
// broken unnoticed. So a train that is under way is never silent on a link for longer than this.
constexpr Seconds kLongestSilence = 30;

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

  [[nodiscard]] Seconds next_wake() const override { return std::min(controller_.next_wake(), next_repeat_); }
  [[nodiscard]] wire::Status status() const override { return controller_.status(); }

 private:
  std::string_view handle(const Input& input, runtime::Work& work) {
    Effects effects = controller_.handle(clock_, reading_, input);
    keep_in_touch(effects.messages);
    work.save |= effects.save;
    work.outputs = controller_.outputs();
    work.messages.insert(work.messages.end(), effects.messages.begin(), effects.messages.end());
    return effects.refusal;
  }

  void keep_in_touch(std::vector<Request>& requests) {
    const State& state = controller_.state();
    std::erase_if(spoken_at_, [&](const auto& entry) { return !find_link(state, entry.first); });
    for (const Request& request : requests) spoken_at_[request.box] = clock_.monotonic;
    next_repeat_ = kInfinity;
    if (!controller_.outputs().cab.go) return;
    for (auto& [box, at] : spoken_at_) {
      if (clock_.monotonic >= at + kLongestSilence) {
        at = clock_.monotonic;
        requests.push_back(request_on(config_.id, state, *find_link(state, box), at));
      }
      next_repeat_ = std::min(next_repeat_, at + kLongestSilence);
    }
  }

  Config config_;
  Controller controller_;
  Clock clock_;
  TrainReading reading_;
  std::map<BoxId, Seconds> spoken_at_;
  Seconds next_repeat_ = kInfinity;
};

}  // namespace

std::unique_ptr<runtime::Logic> make_logic(const Scenario& scenario, const Plan& plan, TrainId train) {
  return std::make_unique<TrainLogic>(Config(scenario, plan, train));
}

}  // namespace railmesh::tcc
