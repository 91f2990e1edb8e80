#include "simulator/memory/nodes.hpp"

#include "switchbox/grants.hpp"

namespace railmesh::simulator {

BoxNode::BoxNode(Stage& stage, Ether& ether, BoxId id)
    : Host(stage, id), ether_(ether), id_(id), disk_(switchbox::seed(stage.scenario, stage.plan, id)) {}

template <typename Step>
std::optional<std::string_view> BoxNode::perform(bool all_records, Step step) {
  if (at_risk()) disk_ = controller_->durable();
  touched_.insert(touched_.end(), controller_->durable().queue.begin(), controller_->durable().queue.end());
  const switchbox::Effects effects = step();
  if (effects.save && may_save()) show_records(all_records);
  touched_.clear();
  if (effects.outputs && may_act()) stage_.world.command(id_, *effects.outputs);
  for (const Reply& reply : effects.replies) {
    if (may_act()) ether_.transmit(reply);
  }
  end_step(effects.save || effects.outputs || !effects.replies.empty());
  if (!running()) return std::nullopt;

  publish(controller_->alarms());
  wake_at(controller_->next_wake());
  if (stage_.reports.wants_details()) stage_.reports.on_status(stage_.agenda.now(), status());
  if (effects.outputs) stage_.agenda.after(0, [this] { sense(); });
  return effects.refusal;
}

void BoxNode::show_records(bool all) {
  const switchbox::Durable& durable = controller_->durable();
  const Seconds now = stage_.agenda.now();
  if (all) return ether_.monitor().see(now, id_, durable.commissioned, durable.records);
  for (const TrainId train : touched_)
    ether_.monitor().see(now, id_, true, {switchbox::find_record(durable, train), 1});
}

std::optional<std::string_view> BoxNode::take(const switchbox::Event& event) {
  const auto* request = std::get_if<Request>(&event);
  if (request != nullptr && !contains(controller_->durable().queue, request->train))
    touched_.push_back(request->train);
  return perform(std::holds_alternative<BoxCommand>(event),
                 [&] { return controller_->handle(monotonic(), event); });
}

void BoxNode::boot() {
  controller_.emplace(switchbox::configure(stage_.scenario, stage_.plan, id_), disk_);
  perform(true, [&] { return controller_->start(monotonic()); });
}

void BoxNode::tick() {
  const BoxReading reading = stage_.world.read(id_);
  if (reading != controller_->state().reading) take(reading);
  while (running() && controller_->next_wake() <= monotonic())
    perform(false, [&] { return controller_->wake(monotonic()); });
  if (running()) wake_at(controller_->next_wake());
}

void BoxNode::shut_down(bool last_save_lost) {
  if (!last_save_lost) disk_ = controller_->durable();
  controller_.reset();
}

TrainNode::TrainNode(Stage& stage, Ether& ether, TrainId id)
    : Host(stage, id), ether_(ether), config_(stage.scenario, stage.plan, id), disk_(tcc::seed(config_)) {}

std::optional<std::string_view> TrainNode::take(const tcc::Input& input) {
  if (at_risk()) disk_ = controller_->durable();
  const Seconds now = stage_.agenda.now();
  const tcc::Effects effects =
      controller_->handle({monotonic(), timetable()}, stage_.world.read(config_.id), input);
  const bool had_effects = effects.save || !effects.requests.empty();
  if (effects.save && may_save()) {
    ether_.monitor().see(now, config_.id, controller_->in_service(), controller_->state().ledger.links);
  }
  if (had_effects ? may_act() : running()) stage_.world.command(config_.id, controller_->outputs());
  for (const Request& request : effects.requests) {
    if (may_act()) ether_.transmit(request);
  }
  end_step(had_effects);
  if (!running()) return std::nullopt;

  publish(controller_->alarms());
  wake_at(controller_->next_wake());
  if (stage_.reports.wants_details()) stage_.reports.on_status(now, status());
  return effects.refusal;
}

void TrainNode::boot() {
  controller_.emplace(config_, disk_);
  tick();
}

void TrainNode::shut_down(bool last_save_lost) {
  if (!last_save_lost) disk_ = controller_->durable();
  controller_.reset();
}

}  // namespace railmesh::simulator
