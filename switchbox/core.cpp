#include "switchbox/core.hpp"

#include <cmath>

#include "switchbox/commands.hpp"
#include "switchbox/grants.hpp"

namespace railmesh::switchbox {
namespace {

TrainId listening(const Listener& listener) {
  return listener.told.train;
}

Listener& listener_for(State& state, TrainId train) {
  const auto found = std::ranges::lower_bound(state.listeners, train, {}, listening);
  if (found != state.listeners.end() && listening(*found) == train) return *found;
  return *state.listeners.insert(found, {.told = {.train = train}});
}

// Meets SAFE-19. A train that holds the track has no reason to ask again, so the box must see that it hears.
void announce_limit(State& state, Track track) {
  for (const Record& record : state.durable.records) {
    if (record.held.reserved[track] == Direction::none) continue;
    Listener& listener = listener_for(state, record.train);
    listener.behind = Revision{state.durable.incarnation, state.counter};
    listener.told = {.train = record.train};
  }
}

void hear(const Config& config, State& state, const Request& request, Effects& effects) {
  if (request.box != config.id || index(request.train) >= config.trains ||
      !well_formed(config, request.wants.claims) || !std::isfinite(request.sent)) {
    effects.refusal = "the request is malformed";
    return;
  }
  // Meets SAFE-10: a blank box has forgotten grants that trains may still believe, so it says nothing.
  if (!state.durable.commissioned) {
    effects.refusal = "the box is not commissioned";
    return;
  }
  // Meets SAFE-17: an earlier life's versions may be higher than the present one's.
  const Record* known = find_record(state.durable, request.train);
  if (known != nullptr && !may_be_same(known->life, request.life)) {
    effects.refusal = "the request is from an earlier life of the train";
    return;
  }
  Listener& listener = listener_for(state, request.train);
  if (known != nullptr && request.version == known->version) {
    listener.sent = std::max(listener.sent, request.sent);
    if (listener.behind < request.receipt) listener.behind.reset();
  }

  // A late, older request would free what the train has since been granted.
  if (known != nullptr && (request.version <= known->version || known->withdrawn)) return;

  Record& record = record_of(state.durable, request.train);
  if (!covers(record.wants.claims, request.wants.claims)) {
    std::erase(state.durable.queue, request.train);
    state.durable.queue.push_back(request.train);
  }
  record.version = request.version;
  record.wants = request.wants;
  record.life = request.life;
  listener.sent = request.sent;
  effects.save = true;
}

// Meets SAFE-3: whatever the operator's mode, the road stays shut while any train holds a lock.
BoxOutputs outputs_for(const Config& config, const Durable& durable) {
  std::optional<Way> locked;
  for (const TrainId train : durable.queue) {
    if (const auto way = find_record(durable, train)->held.locked_way()) locked = way;
  }
  switch (config.mechanism) {
    case Mechanism::none: return {};
    case Mechanism::point: return {.point = locked};
    case Mechanism::barriers:
      return {.close_road = locked || durable.mode == CrossingMode::closed || !durable.commissioned};
  }
  fail("every mechanism has its outputs");
}

void drive(const Config& config, State& state, Effects& effects) {
  const BoxOutputs outputs = outputs_for(config, state.durable);
  if (outputs == state.outputs) return;
  require(!outputs.point || *outputs.point < config.ways, "a point is driven to a branch that it has");
  effects.outputs = state.outputs = outputs;
  if (state.reading) {  // what it showed may be about to change
    state.reading->point.reset();
    state.reading->road = RoadState::open;
  }
}

// Meets SAFE-8: a lock is confirmed only while the point lies right, or the road has been shut long enough.
bool good_to_pass(const Config& config, const State& state, const Record& record) {
  if (!record.held.locked_way() || !state.reading) return false;
  switch (config.mechanism) {
    case Mechanism::none: return true;
    case Mechanism::point: return state.reading->point == record.held.locked_way();
    case Mechanism::barriers:
      return state.reading->road == RoadState::closed && state.elapsed[index(Timer::warning)];
  }
  fail("every mechanism says when it is set");
}

Reply reply_to(const Config& config, const State& state, const Listener& listener) {
  const Record& record = *find_record(state.durable, listening(listener));
  const Hindrance waiting = hindrance(config, state, record);
  Reply reply{.box = config.id,
              .train = record.train,
              .version = record.version,
              .held = record.held,
              .obstacle = waiting.obstacle,
              .blocker = waiting.blocker,
              .overdue = state.elapsed[index(Timer::closure)] && state.durable.mode != CrossingMode::closed,
              .life = record.life,
              .asks_receipt = listener.behind.has_value()};
  if (good_to_pass(config, state, record) && std::isfinite(listener.sent)) reply.confirmed = listener.sent;
  std::ranges::transform(state.durable.rules, reply.limits.begin(), &TrackRule::limit);
  return reply;
}

// Answers the asker, and tells every other listener of what has changed for it.
void tell(const Config& config, State& state, std::optional<TrainId> asker, Effects& effects) {
  const bool repeats = state.elapsed[index(Timer::repeat)];
  state.elapsed.reset(index(Timer::repeat));
  for (Listener& listener : state.listeners) {
    const Reply reply = reply_to(config, state, listener);
    if (reply == listener.told && reply.train != asker && !(repeats && listener.behind)) continue;
    listener.told = reply;
    effects.messages.emplace_back(reply).revision = {state.durable.incarnation, ++state.counter};
  }
  std::erase_if(state.listeners,
                [&](const Listener& one) { return !contains(state.durable.queue, listening(one)); });
}

}  // namespace

Effects start(const Config& config, State& state) {
  ++state.durable.incarnation;
  for (Track track{}; track < kMaxTracks; ++track) {
    if (state.durable.rules[track].limit) announce_limit(state, track);  // receipts are not saved
  }
  state.outputs = outputs_for(config, state.durable);
  return {.save = true, .outputs = state.outputs};
}

Effects step(const Config& config, State& state, const Event& event) {
  Effects effects;
  std::optional<TrainId> asker;
  std::visit(Overloaded{
                 [&](const Request& request) {
                   asker = request.train;
                   hear(config, state, request, effects);
                 },
                 [&](const BoxReading& reading) { state.reading = reading; },
                 [&](FieldLost) { state.reading.reset(); },
                 [&](Elapsed elapsed) { state.elapsed.set(index(elapsed.timer)); },
                 [&](const BoxCommand& command) {
                   effects.refusal = obey(config, state.durable, command);
                   effects.save = effects.refusal.empty();
                   const auto* limit = std::get_if<SetLimit>(&command);
                   if (limit != nullptr && effects.save) announce_limit(state, limit->track);
                 },
             },
             event);
  if (!effects.refusal.empty()) return effects;
  effects.save |= serve(config, state);  // meets SAFE-7
  drive(config, state, effects);
  state.elapsed &= running_timers(state);
  tell(config, state, asker, effects);
  return effects;
}

Timers running_timers(const State& state) {
  const BoxReading seen = state.reading.value_or(BoxReading{});
  const auto disputed = [&](TrainId train) { return find_record(state.durable, train)->disputed(); };
  Timers running;
  running[index(Timer::warning)] = state.outputs.close_road && seen.road != RoadState::open;
  running[index(Timer::barriers)] = state.outputs.close_road && seen.road != RoadState::closed;
  running[index(Timer::closure)] = state.outputs.close_road;
  running[index(Timer::detection)] = state.outputs.point && seen.point != state.outputs.point;
  running[index(Timer::dispute)] = std::ranges::any_of(state.durable.queue, disputed);
  running[index(Timer::repeat)] =
      std::ranges::any_of(state.listeners, [](const Listener& one) { return one.behind.has_value(); });
  return running;
}

Alarms alarms(const State& state) {
  Alarms raised;
  raised[index(Alarm::not_commissioned)] = !state.durable.commissioned;
  raised[index(Alarm::sensor_disagreement)] = state.elapsed[index(Timer::dispute)];
  raised[index(Alarm::point_not_detected)] = state.elapsed[index(Timer::detection)];
  raised[index(Alarm::barrier_failure)] = state.elapsed[index(Timer::barriers)];
  raised[index(Alarm::closed_too_long)] = state.elapsed[index(Timer::closure)];
  return raised;
}

BoxStatus status(const Config& config, const State& state) {
  const Durable& durable = state.durable;
  return {.box = config.id,
          .commissioned = durable.commissioned,
          .revision = {durable.incarnation, state.counter},
          .records = durable.records,
          .rules = durable.rules,
          .action = durable.action,
          .mode = durable.mode,
          .reading = state.reading,
          .outputs = state.outputs,
          .alarms = alarms(state)};
}

}  // namespace railmesh::switchbox
