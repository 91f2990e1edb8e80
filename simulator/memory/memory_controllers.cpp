#include "simulator/memory/memory_controllers.hpp"

#include <map>

#include "simulator/memory/nodes.hpp"
#include "simulator/radio.hpp"

namespace railmesh::simulator {
namespace {

class MemoryControllers final : public Controllers, Outside {
 public:
  void start(RunContext& context) override {
    context_ = &context;
    radio_.emplace(context);
    monitor_.emplace(context.scenario, 0);
    for (const BoxId box : context.scenario.network.boxes.ids()) {
      boxes_.push_back(context.scenario[box].has_controller()
                           ? std::make_unique<BoxNode>(context, outside(), box)
                           : nullptr);
    }
    for (const TrainId train : context.scenario.trains.ids())
      trains_.push_back(std::make_unique<TrainNode>(context, outside(), train));
    context.agenda.after(0, [this] {
      for (const NodeId node : context_->scenario.nodes()) board(node).power_on();
    });
  }

  void sense(BoxId box) override { boxes_[box]->sense(); }
  void sense(TrainId train) override { trains_[train]->sense(); }
  void strike(const Fault& fault, bool active) override {
    if (SimulatedRadio::suffers(fault.kind)) radio_->strike(fault, active);
    board(fault.target).strike(fault, active);
  }

  void witness(const Event& event) override {
    monitor_->see(context_->agenda.now(), event);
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
  Outside& outside() { return *this; }
  Monitor& monitor() override { return *monitor_; }

  Board& board(NodeId node) {
    if (const auto* box = std::get_if<BoxId>(&node)) return *boxes_[*box];
    return *trains_[std::get<TrainId>(node)];
  }

  // The node, if the operator can reach it.
  template <typename Id, typename Node>
  Node* answering(const Table<Id, std::unique_ptr<Node>>& nodes, Id id) const {
    return nodes[id] && nodes[id]->running() && !radio_->cut_off(id) ? nodes[id].get() : nullptr;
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
    for (Finding& finding : monitor_->judge(context_->agenda.now()))
      context_->reports.on_violation(std::move(finding));
  }

  void transmit(const Request& request) override { carry(request, *boxes_[request.box]); }
  void transmit(const Reply& reply) override { carry(reply, *trains_[reply.train]); }

  template <typename Message, typename Node>
  void carry(const Message& message, Node& receiver) {
    ++messages_;
    radio_->carry(message, [node = &receiver](const Message& arrived) {
      node->deliver([node, arrived] { node->take(arrived); });
    });
  }

  RunContext* context_ = nullptr;
  std::optional<SimulatedRadio> radio_;
  std::optional<Monitor> monitor_;
  Table<BoxId, std::unique_ptr<BoxNode>> boxes_;
  Table<TrainId, std::unique_ptr<TrainNode>> trains_;
  std::uint64_t messages_ = 0;
};

}  // namespace

std::unique_ptr<Controllers> make_memory_controllers() {
  return std::make_unique<MemoryControllers>();
}

Outcome simulate(const Scenario& scenario, const Plan& plan, std::uint64_t seed,
                 std::vector<Observer*> observers) {
  const std::unique_ptr<Controllers> controllers = make_memory_controllers();
  Session session(scenario, plan, seed, *controllers, std::move(observers));
  session.run_until(kInfinity);
  return session.outcome();
}

}  // namespace railmesh::simulator
