#include "simulator/memory/nodes.hpp"

#include "switchbox/grants.hpp"
#include "switchbox/setup/setup.hpp"

namespace railmesh::simulator {

BoxNode::BoxNode(RunContext& context, Outside& outside, BoxId id)
    : Board(context, outside, id), id_(id), disk_(switchbox::seed(context.scenario, context.plan, id)) {}

template <typename Step>
std::optional<std::string_view> BoxNode::perform(bool all_records, Step step) {
  if (at_risk()) disk_ = controller_->durable();
  touched_.insert(touched_.end(), controller_->durable().queue.begin(), controller_->durable().queue.end());
  const switchbox::Effects effects = step();
  const bool alive = carry_out(
      effects, effects.outputs.has_value(), [&] { show_records(all_records); },
      [&] {
        if (effects.outputs) context_.world.command(id_, *effects.outputs);
      });
  touched_.clear();
  if (!alive) return std::nullopt;

  publish(controller_->alarms());
  wake_at(controller_->next_wake());
  if (context_.reports.wants_details()) context_.reports.on_status(context_.agenda.now(), status());
  if (effects.outputs) context_.agenda.after(0, [this] { sense(); });
  return effects.refusal;
}

void BoxNode::show_records(bool all) {
  const switchbox::Durable& durable = controller_->durable();
  const Seconds now = context_.agenda.now();
  if (all) return outside_.monitor().see(now, id_, durable.commissioned, durable.records);
  for (const TrainId train : touched_)
    outside_.monitor().see(now, id_, true, {switchbox::find_record(durable, train), 1});
}

std::optional<std::string_view> BoxNode::take(const switchbox::Event& event) {
  const auto* request = std::get_if<Request>(&event);
  if (request != nullptr && !contains(controller_->durable().queue, request->train))
    touched_.push_back(request->train);
  return perform(std::holds_alternative<BoxCommand>(event),
                 [&] { return controller_->handle(monotonic(), event); });
}

void BoxNode::boot() {
  controller_.emplace(switchbox::configure(context_.scenario, context_.plan, id_), disk_);
  perform(true, [&] { return controller_->start(monotonic()); });
}

void BoxNode::tick() {
  const BoxReading reading = context_.world.read(id_);
  if (reading != controller_->state().reading) take(reading);
  while (running() && controller_->next_wake() <= monotonic())
    perform(false, [&] { return controller_->wake(monotonic()); });
  if (running()) wake_at(controller_->next_wake());
}

void BoxNode::shut_down(bool last_save_lost) {
  if (!last_save_lost) disk_ = controller_->durable();
  controller_.reset();
}

TrainNode::TrainNode(RunContext& context, Outside& outside, TrainId id)
    : Board(context, outside, id), config_(context.scenario, context.plan, id), disk_(tcc::seed(config_)) {}

std::optional<std::string_view> TrainNode::take(const tcc::Input& input) {
  if (at_risk()) disk_ = controller_->durable();
  const Seconds now = context_.agenda.now();
  const tcc::Effects effects =
      controller_->handle({monotonic(), timetable()}, context_.world.read(config_.id), input);
  const bool alive = carry_out(
      effects, effects.save || !effects.messages.empty(),
      [&] {
        outside_.monitor().see(now, config_.id, controller_->in_service(), controller_->state().ledger.links);
      },
      [&] { context_.world.command(config_.id, controller_->outputs()); });
  if (!alive) return std::nullopt;

  publish(controller_->alarms());
  wake_at(controller_->next_wake());
  if (context_.reports.wants_details()) context_.reports.on_status(now, status());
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
