#include "verify/protocol/box_model.hpp"

#include "switchbox/grants.hpp"
#include "switchbox/setup/setup.hpp"

namespace railmesh::verify {
namespace {

using switchbox::Durable;

template <typename T>
std::uint16_t place_in(std::vector<T>& list, const T& value) {
  const std::size_t place = std::ranges::find(list, value) - list.begin();
  if (place == list.size()) list.push_back(value);
  require(place <= UINT16_MAX, "a box hears and says few different things");
  return place;
}

// At the worst moment: a point or barrier begins to move as soon as it is told to.
void actuate(Trackside& field, const BoxOutputs& outputs) {
  if (outputs.point && outputs.point != field.aim) {
    field.aim = *outputs.point;
    field.truth.point.reset();
  }
  if (outputs.close_road != field.closing) {
    field.closing = outputs.close_road;
    field.truth.road = RoadState::warning;
    field.warned = false;
  }
}

void come_to_rest(Trackside& field, Mechanism mechanism) {
  if (mechanism == Mechanism::point) field.truth.point = field.aim;
  field.truth.road = field.closing ? RoadState::closed : RoadState::open;
}

// Only differences between counts matter. So the true count stays at zero, and the box's go the other way.
void count_passage(BoxNode& node, Way way, Heading heading) {
  const int passage = heading == Heading::ab ? 1 : -1;
  const auto shift = [&](Durable& durable) {
    for (Record& record : durable.records) {
      if (record.count_at_lock && record.held.locked_way() == way) *record.count_at_lock -= passage;
    }
  };
  shift(node.state.durable);
  if (node.disk) shift(*node.disk);
  if (node.state.reading) node.state.reading->sensors[way].count -= passage;
}

void restamp(Durable& durable, Numbering numbering, std::uint32_t incarnations_behind) {
  durable.incarnation = kRevision.incarnation - incarnations_behind;
  for (Record& record : durable.records) record.version = kept(numbering, record.version);
}

// Whether the record has the version that the command gives it.
bool dictates(const BoxCommand& command, const Record& record) {
  if (const auto* fence = std::get_if<Fence>(&command))
    return fence->train == record.train && record.version == Version{fence->epoch, 0};
  const auto* commission = std::get_if<CommissionBox>(&command);
  return commission != nullptr && std::ranges::any_of(commission->records, [&](const Record& stated) {
           return stated.train == record.train && stated.version == record.version;
         });
}

}  // namespace

Claims BoxNode::held_by(TrainId train) const {
  const Record* record = switchbox::find_record(state.durable, train);
  return record == nullptr ? Claims{} : record->held;
}

Claims BoxNode::wanted_by(TrainId train) const {
  const Record* record = switchbox::find_record(state.durable, train);
  return record == nullptr ? Claims{} : record->wants.claims;
}

bool BoxNode::has_withdrawn(TrainId train) const {
  const Record* record = switchbox::find_record(state.durable, train);
  return record != nullptr && record->withdrawn;
}

bool BoxNode::lags_in_counting() const {
  return state.reading &&
         !std::ranges::equal(state.reading->sensors, field.truth.sensors, {}, &Sensor::count, &Sensor::count);
}

std::size_t BoxNode::hash() const {
  std::size_t hash = state.elapsed.to_ulong();
  for (const Record& record : state.durable.records) {
    mix(hash, record.train, record.count_at_lock.value_or(0), record.wants.passed.has_value());
    mix(hash, record.version.epoch, record.version.sequence, record.life, record.withdrawn);
    mix_claims(hash, record.wants.claims);
    mix_claims(hash, record.held);
  }
  for (const switchbox::Listener& listener : state.listeners) mix(hash, listener.told.train, listener.sent);
  for (const BoxReading& reading : {field.truth, state.reading.value_or(BoxReading{})}) {
    mix(hash, reading.point.value_or(Way{kMaxWays}), reading.road);
    for (const Sensor& sensor : reading.sensors) mix(hash, 2 * sensor.count + (sensor.occupied ? 1 : 0));
  }
  for (const TrackRule& rule : state.durable.rules) mix(hash, rule.forgotten);
  mix(hash, state.durable.queue, state.durable.mode, field.aim, field.warned, field.pulsed);
  return hash;
}

std::size_t BoxNode::bytes() const {
  const std::size_t records = state.durable.records.capacity() + (disk ? disk->records.capacity() : 0);
  return sizeof(*this) + records * sizeof(Record) + state.listeners.capacity() * sizeof(switchbox::Listener);
}

BoxModel::BoxModel(const Scenario& scenario, const Plan& plan, BoxId box, Numbering numbering)
    : config_(switchbox::configure(scenario, plan, box)),
      numbering_(numbering),
      seed_(switchbox::seed(scenario, plan, box)) {}

// A road is already shut where a train stands on it.
Serial BoxModel::initial() {
  BoxNode node = nodes_[restart({.state = {seed_}}).next];
  come_to_rest(node.field, config_.mechanism);
  for (const Record& record : seed_.records) {
    if (record.held.lock) node.field.warned = true;
  }
  return feed(node, node.field.truth).next;
}

const BoxStep& BoxModel::step(Serial from, const Event& event) {
  const std::uint64_t input = index(event.kind) | std::uint64_t{event.detail} << 8;
  return nodes_.step(from, input, [&] { return play(nodes_[from], event); });
}

const BoxStep& BoxModel::hear(Serial from, TrainId train, std::uint16_t content, Order version) {
  const std::uint64_t input =
      index(Event::Kind::request) | std::uint64_t{content} << 8 | index(version) << 24 | index(train) << 32;
  return nodes_.step(from, input,
                     [&] { return feed(nodes_[from], request_of(train, requests_[content], version)); });
}

Request BoxModel::request_of(TrainId train, const Statement& statement, Order order) const {
  return {train,           config_.id, restored(numbering_, statement.version, order),
          statement.wants, kNow,       statement.life};
}

const BoxStep& BoxModel::sense(Serial from, const Stride& stride) {
  const std::uint64_t input = index(Event::Kind::move) | index(stride.kind) << 8 |
                              std::uint64_t{stride.spot.way} << 16 |
                              (stride.counted ? 1 + index(*stride.counted) : 0) << 24;
  return nodes_.step(from, input, [&] {
    BoxNode node = nodes_[from];
    node.field.truth.sensors[stride.spot.way].occupied = stride.kind == Stride::Kind::front;
    if (stride.counted) count_passage(node, stride.spot.way, *stride.counted);
    return BoxStep{add(std::move(node))};
  });
}

bool BoxModel::treats_stale_requests_alike() const {
  const auto hear_stale = [&](switchbox::State& state, const Record& record, const Wants& wants) {
    const Request stale = request_of(record.train, {wants, record.version, record.life}, Order::older);
    return switchbox::step(config_, state, stale).messages;
  };
  switchbox::State first;
  switchbox::State other;
  for (Serial serial = 0; serial < nodes_.size(); ++serial) {
    const switchbox::State& state = nodes_[serial].state;
    for (const Record& record : state.durable.records) {
      const std::vector<Reply> replies = hear_stale(first = state, record, {});
      for (const Statement& statement : std::span(requests_).subspan(1)) {
        other = state;
        if (hear_stale(other, record, statement.wants) != replies || other != first) return false;
      }
    }
  }
  return true;
}

bool BoxModel::ignores_other_lives() const {
  for (Serial serial = 0; serial < nodes_.size(); ++serial) {
    const switchbox::State& before = nodes_[serial].state;
    switchbox::State state = before;
    for (const Record& record : before.durable.records) {
      for (const Statement& statement : requests_) {
        const Request request{record.train,    config_.id, kLastVersion,
                              statement.wants, kNow,       another(record.life)};
        if (!switchbox::step(config_, state, request).messages.empty()) return false;
      }
    }
    if (state != before) return false;
  }
  return true;
}

bool BoxModel::in_motion(const BoxNode& node) const {
  const BoxReading& truth = node.field.truth;
  return config_.mechanism == Mechanism::point ? !truth.point : truth.road == RoadState::warning;
}

std::uint16_t BoxModel::content_of(const Statement& statement) {
  return place_in(requests_, statement);
}

BoxStep BoxModel::play(BoxNode node, const Event& event) {
  using enum Event::Kind;
  Trackside& field = node.field;
  if (event.kind == read) return feed(node, field.truth);
  if (event.kind == release) return feed(node, BoxCommand{Release{}});
  if (event.kind == set_mode) return feed(node, BoxCommand{SetMode{static_cast<CrossingMode>(event.detail)}});
  if (event.kind == wipe_box) node.disk = Durable{.incarnation = kRevision.incarnation};
  if (event.kind == restart_box || event.kind == wipe_box) return restart(node);
  if (event.kind == elapse) {
    const auto timer = static_cast<switchbox::Timer>(event.detail);
    field.warned |= timer == switchbox::Timer::warning && field.closing;
    return feed(node, switchbox::Elapsed{timer});
  }
  if (event.kind == settle) come_to_rest(field, config_.mechanism);
  if (event.kind == pulse) {
    count_passage(node, Way(event.detail / 2), static_cast<Heading>(event.detail % 2));
    field.pulsed = true;
  }
  return {add(std::move(node))};
}

BoxStep BoxModel::feed(BoxNode node, const switchbox::Event& event) {
  Durable disk = node.disk.value_or(node.state.durable);
  const std::vector<Record> before = node.state.durable.records;
  const switchbox::Effects effects = switchbox::step(config_, node.state, event);
  return carry_out(std::move(node), std::move(disk), effects, before, &event);
}

BoxStep BoxModel::restart(BoxNode node) {
  const Durable disk = node.disk.value_or(node.state.durable);
  node.state = {disk};
  const switchbox::Effects effects = switchbox::start(config_, node.state);
  return carry_out(std::move(node), disk, effects, disk.records);
}

BoxStep BoxModel::carry_out(BoxNode node, Durable disk, const switchbox::Effects& effects,
                            const std::vector<Record>& before, const switchbox::Event* cause) {
  BoxStep step{.saved = effects.save, .refusal = effects.refusal};
  node.disk.reset();
  if (!effects.save && disk != node.state.durable) node.disk = std::move(disk);
  if (effects.outputs) actuate(node.field, *effects.outputs);
  step.flaw = find_flaw(node, effects);

  const auto* request = std::get_if<Request>(cause);
  const auto* command = std::get_if<BoxCommand>(cause);
  const auto echoes = [&](TrainId train, Version version) {
    return request != nullptr && request->train == train && request->version == version;
  };
  for (const Record& record : node.state.durable.records) {
    const auto old = std::ranges::find(before, record.train, &Record::train);
    if (old == before.end() ? record.withdrawn : old->version == record.version) continue;
    if (echoes(record.train, record.version)) {
      step.took_version = true;
    } else {
      (command != nullptr && dictates(*command, record) ? step.dictated : step.forgotten)
          .push_back(record.train);
    }
  }
  for (Reply reply : effects.messages) {
    const bool echo = echoes(reply.train, std::exchange(reply.version, kept(numbering_, reply.version)));
    reply.revision = {};
    step.replies.push_back(
        {reply.train, place_in(replies_, reply), place_in(replies_, gist_of(reply)), echo});
  }
  step.next = add(std::move(node));
  return step;
}

std::optional<Breach::Kind> BoxModel::find_flaw(const BoxNode& node,
                                                const switchbox::Effects& effects) const {
  // The canonical form rests on each revision being above all earlier ones.
  Revision last = kRevision;
  for (const Reply& reply : effects.messages) {
    if (reply.revision <= std::exchange(last, reply.revision)) return Breach::Kind::revision_reused;
    const bool opens_road =
        config_.mechanism == Mechanism::barriers && effects.outputs && !effects.outputs->close_road;
    const bool throws_point =
        config_.mechanism == Mechanism::point && effects.outputs && !node.field.truth.point;
    if (reply.confirmed && (opens_road || throws_point)) return Breach::Kind::contradiction;
  }
  if (Revision{node.state.durable.incarnation, node.state.counter} < last)
    return Breach::Kind::revision_reused;

  // A step has ended if another, with no news, finds nothing left to do.
  switchbox::State again = node.state;
  const switchbox::Event no_news = again.reading ? switchbox::Event{*again.reading} : switchbox::FieldLost{};
  if (switchbox::step(config_, again, no_news).outputs) return Breach::Kind::endless;
  return std::nullopt;
}

Serial BoxModel::add(BoxNode node) {
  if (node.disk) restamp(*node.disk, numbering_, node.state.durable.incarnation - node.disk->incarnation);
  restamp(node.state.durable, numbering_, 0);
  node.state.counter = kRevision.counter;
  for (switchbox::Listener& listener : node.state.listeners)
    listener.told.version = kept(numbering_, listener.told.version);
  return nodes_.add(std::move(node));
}

}  // namespace railmesh::verify
