#include "simulator/memory/memory_fleet.hpp"

#include <map>

#include "simulator/airwaves.hpp"
#include "simulator/memory/nodes.hpp"

namespace railmesh::simulator {
namespace {

class MemoryFleet final : public Fleet, Ether {
 public:
  void start(Stage& stage) override {
    stage_ = &stage;
    airwaves_.emplace(stage);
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
  void strike(const Fault& fault, bool active) override {
    if (Airwaves::suffers(fault.kind)) airwaves_->strike(fault, active);
    host(fault.target).strike(fault, active);
  }

  void witness(const Event& event) override {
    monitor_->see(stage_->agenda.now(), event);
    judge();
  }
  void before(Seconds /*time*/) override { judge(); }
  void finish() override { judge(); }
  [[nodiscard]] std::uint64_t messages() const override { return messages_; }

  std::optional<BoxStatus> status(BoxId box) override { return status_of(answering(boxes_, box)); }
  std::optional<TrainStatus> status(TrainId train) override { return status_of(answering(trains_, train)); }
  std::optional<dispatch::Refusal> send(BoxId box, const BoxCommand& command,
                                        const std::string& /*by*/) override {
    return command_to(answering(boxes_, box), command);
  }
  std::optional<dispatch::Refusal> send(TrainId train, const TrainCommand& command,
                                        const std::string& /*by*/) override {
    return command_to(answering(trains_, train), command);
  }

 private:
  Ether& ether() { return *this; }
  Monitor& monitor() override { return *monitor_; }

  Host& host(NodeId node) {
    if (const auto* box = std::get_if<BoxId>(&node)) return *boxes_[*box];
    return *trains_[std::get<TrainId>(node)];
  }

  // The node, if the operator can reach it.
  template <typename Id, typename Node>
  Node* answering(const Table<Id, std::unique_ptr<Node>>& nodes, Id id) const {
    return nodes[id] && nodes[id]->running() && !airwaves_->cut_off(id) ? nodes[id].get() : nullptr;
  }

  template <typename Node>
  static auto status_of(const Node* node) -> std::optional<decltype(node->status())> {
    if (node == nullptr) return std::nullopt;
    return node->status();
  }

  template <typename Node, typename Command>
  static std::optional<dispatch::Refusal> command_to(Node* node, const Command& command) {
    if (node == nullptr) return std::nullopt;
    return std::optional<dispatch::Refusal>(node->take(command));
  }

  void judge() {
    for (Finding& finding : monitor_->judge(stage_->agenda.now()))
      stage_->reports.on_violation(std::move(finding));
  }

  void transmit(const Request& request) override { carry(request, *boxes_[request.box]); }
  void transmit(const Reply& reply) override { carry(reply, *trains_[reply.train]); }

  template <typename Message, typename Node>
  void carry(const Message& message, Node& receiver) {
    ++messages_;
    airwaves_->carry(message, [node = &receiver](const Message& arrived) {
      node->deliver([node, arrived] { node->take(arrived); });
    });
  }

  Stage* stage_ = nullptr;
  std::optional<Airwaves> airwaves_;
  std::optional<Monitor> monitor_;
  Table<BoxId, std::unique_ptr<BoxNode>> boxes_;
  Table<TrainId, std::unique_ptr<TrainNode>> trains_;
  std::uint64_t messages_ = 0;
};

}  // namespace

std::unique_ptr<Fleet> make_memory_fleet() {
  return std::make_unique<MemoryFleet>();
}

}  // namespace railmesh::simulator
