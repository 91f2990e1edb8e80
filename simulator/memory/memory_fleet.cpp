#include "simulator/memory/memory_fleet.hpp"

#include <map>

#include "simulator/memory/nodes.hpp"

namespace railmesh::simulator {
namespace {

constexpr std::uint64_t kRadioStream = 1;

class MemoryFleet final : public Fleet, Ether {
 public:
  void start(Stage& stage) override {
    stage_ = &stage;
    random_ = Random(stage.seed, kRadioStream);
    monitor_.emplace(stage.scenario, 0);
    for (const BoxId box : stage.scenario.network.boxes.ids()) {
      boxes_.push_back(stage.scenario[box].has_controller() ? std::make_unique<BoxNode>(stage, ether(), box)
                                                            : nullptr);
    }
    for (const TrainId train : stage.scenario.trains.ids())
      trains_.push_back(std::make_unique<TrainNode>(stage, ether(), train));
    stage.agenda.after(0, [this] {
      for (const NodeId node : stage_->scenario.nodes()) host(node).power_on();
    });
  }

  void sense(BoxId box) override { boxes_[box]->sense(); }
  void sense(TrainId train) override { trains_[train]->sense(); }
  void strike(const Fault& fault, bool active) override { host(fault.target).strike(fault, active); }

  void witness(const Event& event) override {
    monitor_->see(stage_->agenda.now(), event);
    judge();
  }
  void before(Seconds /*time*/) override { judge(); }
  void finish() override { judge(); }
  [[nodiscard]] std::uint64_t messages() const override { return messages_; }

  std::optional<BoxStatus> status(BoxId box) override { return status_of(boxes_[box].get()); }
  std::optional<TrainStatus> status(TrainId train) override { return status_of(trains_[train].get()); }
  std::optional<dispatch::Refusal> send(BoxId box, const BoxCommand& command,
                                        const std::string& /*by*/) override {
    return command_to(boxes_[box].get(), command);
  }
  std::optional<dispatch::Refusal> send(TrainId train, const TrainCommand& command,
                                        const std::string& /*by*/) override {
    return command_to(trains_[train].get(), command);
  }

 private:
  Ether& ether() { return *this; }
  Monitor& monitor() override { return *monitor_; }

  Host& host(NodeId node) {
    if (const auto* box = std::get_if<BoxId>(&node)) return *boxes_[*box];
    return *trains_[std::get<TrainId>(node)];
  }

  static bool answers(const Host* node) { return node != nullptr && node->running() && node->on_air(); }

  template <typename Node>
  static auto status_of(const Node* node) -> std::optional<decltype(node->status())> {
    if (!answers(node)) return std::nullopt;
    return node->status();
  }

  template <typename Node, typename Command>
  static std::optional<dispatch::Refusal> command_to(Node* node, const Command& command) {
    if (!answers(node)) return std::nullopt;
    return std::optional<dispatch::Refusal>(node->take(command));
  }

  void judge() {
    for (Finding& finding : monitor_->judge(stage_->agenda.now()))
      stage_->reports.on_violation(std::move(finding));
  }

  void transmit(const Request& request) override {
    if (boxes_[request.box]->forged()) overheard_[{request.box, request.train}] = request;
    carry(*trains_[request.train], *boxes_[request.box], request);
  }

  void transmit(const Reply& reply) override {
    carry(*boxes_[reply.box], *trains_[reply.train], boxes_[reply.box]->forged() ? forge(reply) : reply);
  }

  [[nodiscard]] Reply forge(Reply reply) const {
    const auto asked = overheard_.find({reply.box, reply.train});
    if (asked == overheard_.end()) return reply;
    reply.held = asked->second.wants.claims;
    reply.confirmed = asked->second.sent;
    return reply;
  }

  template <typename Node, typename Message>
  void carry(const Host& sender, Node& receiver, const Message& message) {
    const RadioQuality& radio = stage_->scenario.radio;
    ++messages_;
    if (stage_->reports.wants_details()) stage_->reports.on_message(stage_->agenda.now(), message);
    if (!sender.on_air() || random_.chance(radio.loss)) return;
    for (int copies = random_.chance(radio.duplicate) ? 2 : 1; copies > 0; --copies) {
      stage_->agenda.after(radio.latency + random_.between(0, radio.jitter), [node = &receiver, message] {
        node->deliver([node, message] { node->take(message); });
      });
    }
  }

  Stage* stage_ = nullptr;
  Random random_{0};
  std::optional<Monitor> monitor_;
  Table<BoxId, std::unique_ptr<BoxNode>> boxes_;
  Table<TrainId, std::unique_ptr<TrainNode>> trains_;
  std::map<std::pair<BoxId, TrainId>, Request> overheard_;  // by the forger
  std::uint64_t messages_ = 0;
};

}  // namespace

std::unique_ptr<Fleet> make_memory_fleet() {
  return std::make_unique<MemoryFleet>();
}

}  // namespace railmesh::simulator
