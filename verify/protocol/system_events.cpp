// Which events are possible in a state.
//
// A box reads its sensors sooner than an operator acts. So nothing that frees or forgets a lock without the
// sensor's word happens while the box lags in counting, or its next lock would begin from an old count.

#include "verify/protocol/system.hpp"

namespace railmesh::verify {
namespace {

// Whether the train has any reason to say it again.
bool awaits_reply(const TrainNode& node, BoxId box) {
  const std::size_t place = *tcc::find_link(node.state, box);
  const Link& link = node.state.ledger.links[place];
  const tcc::Contact& contact = node.state.contacts[place];
  return !contact.answered || link.releasing || link.held != link.wants.claims ||
         (link.held.locked_way() && !contact.confirmed);
}

// An operator who could release at will would hide a dispute that the protocol itself had caused.
bool has_cause_to_release(const BoxNode& node) {
  return std::ranges::any_of(node.state.durable.records, [&](const Record& record) {
    return record.disputed() && (node.field.pulsed || (!record.count_at_lock && !node.lags_in_counting()));
  });
}

}  // namespace

void System::list_events(const World& world, TrainId train, std::vector<Event>& events) const {
  using enum Event::Kind;
  const TrainModel& model = line_.trains[train];
  const TrainNode& node = line_.at(world, train);
  const tcc::State& state = node.state;
  if (node.blank() || node.retired) return;
  for (std::size_t i = 0; i < state.contacts.size() && view_.close_up(); ++i) {
    const BoxId box = state.ledger.links[i].box;
    if (box != view_.focus && !state.contacts[i].answered) events.push_back({ideal_reply, train, box});
  }
  if (state.progress.cleared < model.place_of(node).behind) events.push_back({cleared, train});
  if (node.held) return events.push_back({resume, train});
  if (model.can_move(node)) events.push_back({move, train});
  if (model.can_reverse(node)) events.push_back({reverse, train});
  if (tcc::next_crossing(model.config(), state)) events.push_back({approach, train});
  if (tcc::can_advance(model.config(), state)) events.push_back({advance, train});
}

void System::list_events(const World& world, BoxId box, std::vector<Event>& events) const {
  using enum Event::Kind;
  const BoxModel& model = line_.boxes[box];
  const BoxNode& node = line_.at(world, box);
  const bool slow = view_.pace(box) == Pace::slow;
  if (model.in_motion(node)) events.push_back({settle, {}, box});
  if (node.state.reading != node.field.truth) events.push_back({read, {}, box});

  const switchbox::Timers ticking = switchbox::running_timers(node.state) & ~node.state.elapsed;
  for (std::uint32_t timer = 0; timer < switchbox::kTimers; ++timer) {
    const bool followed = slow || timer == index(switchbox::Timer::warning);
    if (ticking[timer] && followed) events.push_back({elapse, {}, box, timer});
  }
  for (const Line::Wire& wire : line_.wires(box)) list_messages(world, box, wire, events);

  if (has_cause_to_release(node)) events.push_back({release, {}, box});
  if (model.config().mechanism != Mechanism::barriers) return;
  for (std::uint32_t mode = 0; mode < names(CrossingMode{}).size(); ++mode) {
    const bool followed = slow || mode == index(CrossingMode::automatic);
    if (mode != index(node.state.durable.mode) && followed) events.push_back({set_mode, {}, box, mode});
  }
}

void System::list_messages(const World& world, BoxId box, const Line::Wire& wire,
                           std::vector<Event>& events) const {
  using enum Event::Kind;
  const Channel channel = line_.channel(world, wire.slot);
  const TrainNode& node = line_.at(world, wire.train);
  const bool slow = view_.pace(box) == Pace::slow;
  for (std::uint32_t i = 0; i < channel.replies.size && (slow || i == 0); ++i) {
    events.push_back({reply, wire.train, box, i});
  }
  if (node.link_to(box) != nullptr && (slow || channel.at_box != 0 || awaits_reply(node, box))) {
    events.push_back({request, wire.train, box});
  }
  for (std::uint32_t i = 1; i <= channel.requests.size && slow; ++i)
    events.push_back({request, wire.train, box, i});
  if (view_.close_up() && channel.at_box != kAgeless) events.push_back({stale_request, wire.train, box});
}

void System::list_procedures(const World& world, std::vector<Event>& events) const {
  using enum Event::Kind;
  for (const TrainId train : trains_) {
    const TrainNode& node = line_.at(world, train);
    if (node.lifted) {
      const auto has_forgotten = [&](BoxId box) {
        return std::ranges::count(line_.wires(box), train, &Line::Wire::train) > 0 &&
               !line_.at(world, box).has_withdrawn(train);
      };
      if (std::ranges::any_of(boxes_, has_forgotten)) events.push_back({withdraw_again, train});
    } else if (node.blank()) {
      events.push_back({commission_train, train});
    }
  }
  for (const BoxId box : boxes_) {
    const BoxNode& node = line_.at(world, box);
    const switchbox::Durable& durable = node.state.durable;
    if (!durable.commissioned && !node.lags_in_counting()) events.push_back({commission_box, {}, box});
    if (std::ranges::any_of(durable.rules, &TrackRule::forgotten)) events.push_back({unblock, {}, box});
  }
}

void System::list_faults(const World& world, std::vector<Event>& events) const {
  using enum Event::Kind;
  for (const TrainId train : trains_) {
    if (world.left.crashes > 0) events.push_back({restart_train, train});
    if (world.left.cancels > 0 && !line_.at(world, train).lifted) list_cancels(world, train, events);
    if (world.left.wipes > 0) list_wipes(world, train, events);
  }
  for (const BoxId box : boxes_) {
    // Also at a prompt box, since what a commissioned train is told depends on all of its boxes.
    if (world.left.wipes > 0) events.push_back({wipe_box, {}, box});
    if (view_.pace(box) != Pace::slow) continue;
    if (world.left.crashes > 0) events.push_back({restart_box, {}, box});
    const std::size_t pulses = world.left.pulses > 0 ? 2 * line_.boxes[box].config().ways : 0;
    for (std::uint32_t detail = 0; detail < pulses; ++detail) events.push_back({pulse, {}, box, detail});
  }
}

void System::list_wipes(const World& world, TrainId train, std::vector<Event>& events) const {
  using enum Event::Kind;
  const TrainNode& node = line_.at(world, train);
  if (!node.blank() && (node.lifted || line_.place_of(world, train).whereabouts))
    events.push_back({wipe_train, train});
  const auto lags = [&](BoxId box) {
    const BoxNode& at = line_.at(world, box);
    return at.held_by(train).lock && at.lags_in_counting();
  };
  if (node.lifted || std::ranges::any_of(boxes_, lags)) return;
  events.push_back({withdraw, train});
  if (!node.blank()) events.push_back({withdraw, train, {}, Event::kOutOfReach});
}

// The supervision may name any gate that the front has not reached.
void System::list_cancels(const World& world, TrainId train, std::vector<Event>& events) const {
  const Journey& journey = line_.trains[train].journey();
  const GateIndex gates_end = journey.legs[line_.at(world, train).state.progress.leg].gates_end;
  for (const auto kind : {Event::Kind::cancel_hops, Event::Kind::cancel_crossings}) {
    Serial last = world.parts[Line::slot_of(train)];
    for (GateIndex gate = gates_end + 1; gate-- > line_.place_of(world, train).ahead;) {
      const Event cancel{kind, train, {}, gate};
      const Serial next = foresee(world, cancel).next;
      if (std::exchange(last, next) != next) events.push_back(cancel);
    }
  }
}

void System::list_all(const World& world, std::vector<Event>& events) const {
  for (const TrainId train : trains_) list_events(world, train, events);
  for (const BoxId box : boxes_) list_events(world, box, events);
  list_procedures(world, events);
  list_faults(world, events);
}

bool System::is_possible(const World& world, const Event& event) const {
  std::vector<Event> events;
  if (Faults{}.of(event.kind) != nullptr) {
    list_faults(world, events);
  } else if (event.is_procedure()) {
    list_procedures(world, events);
  } else if (event.has_box()) {
    list_events(world, event.box, events);
  } else {
    list_events(world, event.train, events);
  }
  return contains(events, event);
}

}  // namespace railmesh::verify
