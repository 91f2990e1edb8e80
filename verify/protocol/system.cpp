// What an event does to a state.

#include "verify/protocol/system.hpp"

#include "switchbox/grants.hpp"
#include "verify/protocol/judge.hpp"

namespace railmesh::verify {

System::System(Line& line, View view, std::size_t old_messages)
    : line_(line), view_(view), old_messages_(old_messages) {
  if (const auto box = view.close_up()) {
    boxes_ = {*box};
    for (const Line::Wire& wire : line.wires(*box)) trains_.push_back(wire.train);
  } else {
    trains_ = line.trains.ids();
    boxes_ = line.boxes.ids();
    std::erase_if(boxes_, [&](BoxId one) { return line.wires(one).empty(); });
  }
}

CoreSteps System::apply(World& world, const Event& event) {
  using enum Event::Kind;
  if (event.is_procedure()) return run_procedure(world, event);
  CoreSteps taken;
  if (std::uint32_t* left = world.left.of(event.kind)) --*left;
  const bool to_train = event.has_train() && event.kind != request && event.kind != stale_request;
  const std::size_t slot = to_train ? Line::slot_of(event.train) : line_.slot_of(event.box);
  const Serial before = world.parts[slot];
  if (to_train) {
    step_train(world, event, taken);
  } else {
    step_box(world, event, taken);
  }
  const bool changed = world.parts[slot] != before;
  if (changed && !taken.breach) taken.breach = judge(world, event, taken);
  return taken;
}

const TrainStep& System::foresee(const World& world, const Event& event) const {
  TrainModel& model = line_.trains[event.train];
  const Serial from = world.parts[Line::slot_of(event.train)];
  if (event.kind != Event::Kind::reply) return model.step(from, event);
  const Message message = message_of(world, event);
  return model.hear(from, line_.boxes[event.box].replies()[message.content], message);
}

Message System::message_of(const World& world, const Event& event) const {
  if (event.kind == Event::Kind::request && event.detail == 0) {
    return {line_.content_of(line_.at(world, event.train), event.box)};
  }
  if (event.kind == Event::Kind::stale_request) {
    const Record* record = switchbox::find_record(line_.at(world, event.box).state.durable, event.train);
    return {line_.boxes[event.box].content_of({{}, record->version, record->life}), kAgeless};
  }
  const Channel channel = line_.channel(world, line_.slot_of(event.train, event.box));
  return event.kind == Event::Kind::reply ? channel.replies.slots[event.detail]
                                          : channel.requests.slots[event.detail - 1];
}

void System::step_train(World& world, const Event& event, CoreSteps& taken) {
  const TrainNode& before = line_.at(world, event.train);
  const TrainStep& step = foresee(world, event);
  taken.train = &step;
  if (step.reused_version) taken.breach = {Breach::Kind::version_reused, event.train};

  const Stride& stride = line_.trains[event.train].place_of(before).next;
  if (event.kind == Event::Kind::move && view_.pace(stride.spot.box) != Pace::ideal) {
    taken.where = stride.spot.box;
    Serial& serial = world.parts[line_.slot_of(taken.where)];
    taken.box = &line_.boxes[taken.where].sense(serial, stride);
    serial = taken.box->next;
  }
  if (event.kind == Event::Kind::reply) {
    const std::size_t slot = line_.slot_of(event.train, event.box);
    Channel channel = line_.channel(world, slot);
    if (step.took_revision) channel.heard(event.detail);
    if (view_.pace(event.box) == Pace::prompt) channel.replies = {};
    store(world, event.box, slot, channel);
  }
  take_step(world, event.train, step);
}

void System::take_step(World& world, TrainId train, const TrainStep& step) {
  const TrainNode& before = line_.at(world, train);
  for (const auto& [box, new_version] : step.superseded) {
    if (view_.pace(box) == Pace::ideal) continue;
    const std::size_t slot = line_.slot_of(train, box);
    Channel channel = line_.channel(world, slot);
    if (before.link_to(box) != nullptr) channel.requests.push({line_.content_of(before, box)});
    if (new_version) channel.grow_older();
    store(world, box, slot, channel);
  }
  world.parts[Line::slot_of(train)] = step.next;
}

void System::step_box(World& world, const Event& event, CoreSteps& taken) {
  BoxModel& model = line_.boxes[event.box];
  const Serial serial = world.parts[line_.slot_of(event.box)];
  Message request;
  Order order = Order::newer;
  if (event.has_train()) {
    request = message_of(world, event);
    order = line_.channel(world, line_.slot_of(event.train, event.box)).order_at_box(request.age);
  }
  const BoxStep& step =
      event.has_train() ? model.hear(serial, event.train, request.content, order) : model.step(serial, event);
  taken.box = &step;
  taken.where = event.box;
  if (step.flaw) taken.breach = {*step.flaw, {}, event.box};

  // A close-up loses stale messages, which is sound only while a box's version never goes back.
  if (view_.close_up() && (!step.forgotten.empty() || (step.took_version && order == Order::older))) {
    taken.breach = {Breach::Kind::doubt};
  }
  take_step(world, event, step, request.age);
}

void System::take_step(World& world, const Event& event, const BoxStep& step, Age of_request) {
  using enum Event::Kind;
  world.parts[line_.slot_of(event.box)] = step.next;
  for (const Line::Wire& wire : line_.wires(event.box)) {
    const Channel before = line_.channel(world, wire.slot);
    Channel channel = before;
    if (event.kind == restart_box) channel.at_box = channel.on_disk;
    if (step.took_version && wire.train == event.train) channel.at_box = of_request;
    if (event.kind == wipe_box || contains(step.forgotten, wire.train)) channel.at_box = kAgeless;
    if (contains(step.dictated, wire.train)) {
      // A train's statement has its current version. A fence has one that a blank train is yet to take.
      if (line_.at(world, wire.train).blank()) channel.grow_older();
      channel.at_box = 0;
    }
    if (step.saved) channel.on_disk = channel.at_box;
    for (const BoxStep::Sent& sent : step.replies) {
      if (sent.train != wire.train) continue;
      channel.add_reply(view_.close_up() ? sent.gist : sent.content,
                        sent.echoes ? of_request : channel.at_box);
    }
    if (channel != before) store(world, event.box, wire.slot, channel);
  }
}

void System::store(World& world, BoxId box, std::size_t slot, Channel channel) {
  if (view_.close_up()) channel.lose_stale();
  channel.keep_newest(view_.pace(box) == Pace::slow ? old_messages_ : 0);
  channel.close_gaps_in_ages();
  world.parts[slot] = line_.add(channel);
}

// Only what the event has changed needs judging again.
std::optional<Breach> System::judge(const World& world, const Event& event, const CoreSteps& taken) const {
  if (taken.train != nullptr) {
    const auto breach = judge_track(line_, world, event.train, view_.close_up());
    return breach ? breach : judge_boxes(line_, world, event.train, view_.close_up());
  }
  for (const Line::Wire& wire : line_.wires(event.box)) {
    if (const auto breach = judge_boxes(line_, world, wire.train, event.box)) return breach;
  }
  return std::nullopt;
}

}  // namespace railmesh::verify
