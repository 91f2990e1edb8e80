#include "verify/protocol/train_model.hpp"

#include "tcc/recovery.hpp"

namespace railmesh::verify {
namespace {

void restamp(tcc::Ledger& ledger, Numbering numbering, std::uint32_t epochs_behind) {
  if (numbering == Numbering::exact) return;
  ledger.latest = kept(numbering, ledger.latest);
  if (numbering == Numbering::order) ledger.latest.epoch -= epochs_behind;
  for (Link& link : ledger.links) link.version = ledger.latest;
}

// Runs one step of the core. The disk keeps the old ledger unless the core asks for a save.
template <typename Run>
void with_disk(TrainNode& node, Run run) {
  tcc::Saved disk = node.disk.value_or(node.state.saved());
  node.disk.reset();
  if (!run().save && disk != node.state.saved()) node.disk = std::move(disk);
}

}  // namespace

const Link* TrainNode::link_to(BoxId box) const {
  const auto& links = state.ledger.links;
  const auto found = std::ranges::find(links, box, &Link::box);
  return found == links.end() ? nullptr : &*found;
}

std::size_t TrainNode::hash() const {
  const tcc::Progress& progress = state.progress;
  std::size_t hash = place;
  mix(hash, progress.asking, progress.claims, progress.pending, progress.approaches, progress.cleared);
  mix(hash, state.ledger.latest.epoch, state.ledger.latest.sequence, wipes, held, lifted);
  for (const Link& link : state.ledger.links) {
    mix(hash, link.box, link.releasing, link.version.sequence);
    mix_claims(hash, link.held);
  }
  for (const tcc::Contact& contact : state.contacts) {
    mix(hash, contact.answered, contact.confirmed.has_value(), contact.obstacle, contact.overdue);
  }
  return hash;
}

std::size_t TrainNode::bytes() const {
  const std::size_t links = state.ledger.links.capacity() + (disk ? disk->ledger.links.capacity() : 0);
  return sizeof(*this) + links * sizeof(Link) + state.contacts.capacity() * sizeof(tcc::Contact);
}

TrainModel::TrainModel(const Scenario& scenario, const Plan& plan, TrainId train, Numbering numbering)
    : config_(scenario, plan, train),
      numbering_(numbering),
      course_(lay_course(scenario, plan[train], config_.type->length)) {}

Serial TrainModel::initial() {
  TrainNode node{.state = tcc::State(tcc::seed_core(config_))};
  restart(node);
  return add(std::move(node));
}

const TrainStep& TrainModel::step(Serial from, const Event& event) {
  const std::uint64_t input = index(event.kind) | std::uint64_t{event.detail} << 8 | index(event.box) << 32;
  return nodes_.step(from, input, [&] {
    TrainNode node = nodes_[from];
    play(node, event);
    return finish(nodes_[from], std::move(node));
  });
}

const TrainStep& TrainModel::hear(Serial from, const Reply& reply, const Message& message) {
  const std::uint64_t input = index(Event::Kind::reply) | std::uint64_t{message.content} << 8 |
                              index(message.revision) << 24 | (message.age == 0 ? 0 : 1U << 26) |
                              index(reply.box) << 32;
  return nodes_.step(from, input, [&] {
    TrainNode node = nodes_[from];
    const Reply heard = stamped(reply, message.age, message.revision);
    feed(node, heard);
    const auto link = tcc::find_link(node.state, reply.box);
    const bool took_revision = link && node.state.contacts[*link].revision == heard.revision;
    TrainStep step = finish(nodes_[from], std::move(node));
    step.took_revision = took_revision;
    return step;
  });
}

TrainStep TrainModel::obey(Serial from, const TrainCommand& command) {
  TrainNode node = nodes_[from];
  const std::string_view refusal = carry_out(node, command);
  TrainStep step = finish(nodes_[from], std::move(node));
  step.refusal = refusal;
  return step;
}

TrainStatus TrainModel::status(const TrainNode& node) const {
  const tcc::Ledger& ledger = node.state.ledger;
  TrainStatus status{.train = config_.id,
                     .commissioned = ledger.commissioned,
                     .epoch = ledger.latest.epoch,
                     .links = ledger.links,
                     .held = node.held,
                     .retired = node.retired,
                     .life = ledger.life};
  for (const tcc::Contact& contact : node.state.contacts)
    status.revisions.push_back(contact.revision == Revision{} ? Revision{} : kRevisionBeforeWipe);
  return status;
}

bool TrainModel::ignores_in_other_lives(Reply reply) const {
  tcc::State state;
  for (Serial serial = 0; serial < nodes_.size(); ++serial) {
    const TrainNode& before = nodes_[serial];
    const Link* link = before.link_to(reply.box);
    if (link == nullptr) continue;
    reply.version = link->version;
    reply.life = another(before.state.ledger.life);
    (void)tcc::step(config_, state = before.state, stamped(reply, 0, Order::newer));
    if (state != before.state) return false;
  }
  return true;
}

bool TrainModel::ignores_when_stale(const Reply& reply) const {
  tcc::State state;
  for (Serial serial = 0; serial < nodes_.size(); ++serial) {
    const tcc::State& before = nodes_[serial].state;
    const auto link = tcc::find_link(before, reply.box);
    state = before;
    for (const Order order : {Order::older, Order::same, Order::newer}) {
      (void)tcc::step(config_, state, stamped(reply, 1, order));
    }
    if (link && before.contacts[*link].revision == kRevision) {
      (void)tcc::step(config_, state, stamped(reply, 0, Order::older));
    }
    if (state != before) return false;
  }
  return true;
}

bool TrainModel::acts_on_gist_alone(const Reply& reply) const {
  const auto hear_afresh = [&](tcc::State state, const Reply& heard) {
    const bool saves = tcc::step(config_, state, stamped(heard, 0, Order::newer)).save;
    for (tcc::Contact& contact : state.contacts)
      contact = {contact.answered, contact.revision, contact.confirmed};
    return std::pair(std::move(state), saves);
  };
  for (Serial serial = 0; serial < nodes_.size() && reply != gist_of(reply); ++serial) {
    const tcc::State& state = nodes_[serial].state;
    if (hear_afresh(state, reply) != hear_afresh(state, gist_of(reply))) return false;
  }
  return true;
}

// The front needs the core's leave. The rear only follows, as far as the stage lets the train run.
bool TrainModel::can_move(const TrainNode& node) const {
  if (node.blank() || node.held || !tcc::knows_its_limits(node.state)) return false;
  const Stride& next = place_of(node).next;
  if (next.kind == Stride::Kind::front) return contains(node.permitted, next.gate);
  const Stage& held = journey().stages[node.state.progress.stages - 1];
  return next.kind == Stride::Kind::rear && next.head <= held.limit.aim;
}

bool TrainModel::can_reverse(const TrainNode& node) const {
  return !node.blank() && place_of(node).next.kind == Stride::Kind::reverse &&
         tcc::can_reverse(config_, node.state);
}

bool TrainModel::meets_goal(const TrainNode& node) const {
  if (node.lifted) return true;
  if (journey().lap) return can_reverse(node);
  return !node.blank() && place_of(node).next.kind == Stride::Kind::none &&
         node.state.progress.stages == journey().stages.size();
}

void TrainModel::play(TrainNode& node, const Event& event) const {
  using enum Event::Kind;
  if (event.kind == move || event.kind == reverse) node.place = place_of(node).next.to;
  if (event.kind == advance) feed(node, tcc::Advance{});
  if (event.kind == approach) feed(node, tcc::Approach{});
  if (event.kind == cleared) feed(node, tcc::Cleared{});
  if (event.kind == reverse) feed(node, tcc::Reversed{});
  if (event.kind == cancel_hops) feed(node, tcc::GiveUpHops{GateIndex(event.detail)});
  if (event.kind == cancel_crossings) feed(node, tcc::GiveUpCrossings{GateIndex(event.detail)});
  if (event.kind == resume) carry_out(node, Resume{});
  if (event.kind == withdraw) node.lifted = true;
  if (event.kind == wipe_train) {
    node = {.place = node.place, .wipes = static_cast<std::uint8_t>(node.wipes + 1), .lifted = node.lifted};
  }
  if (event.kind == restart_train || event.kind == wipe_train) restart(node);
  if (event.kind == ideal_reply) {
    const Link& link = *node.link_to(event.box);
    const Reply granted{.box = event.box,
                        .train = config_.id,
                        .version = link.version,
                        .held = link.wants.claims,
                        .confirmed = kNow,
                        .life = node.state.ledger.life};
    feed(node, stamped(granted, 0, Order::newer));
  }
}

// As tcc::Controller does for a train that stands. The search has the core without that supervision.
std::string_view TrainModel::carry_out(TrainNode& node, const TrainCommand& command) const {
  if (const auto* fresh = std::get_if<CommissionTrain>(&command)) return commission(node, *fresh);
  if (node.blank()) return "the train is not commissioned";
  if (const auto* recite = std::get_if<Recite>(&command)) {
    feed(node, tcc::Restate{recite->box});
  } else {
    node.retired |= std::holds_alternative<Retire>(command);
    node.held = !std::holds_alternative<Resume>(command);
  }
  return {};
}

std::string_view TrainModel::commission(TrainNode& node, const CommissionTrain& command) const {
  const auto recovered = tcc::recover(config_, command, 0);
  if (const auto* refusal = std::get_if<std::string_view>(&recovered)) return *refusal;
  const auto& journal = std::get<tcc::Durable>(recovered);
  node.state = tcc::State(journal.core);
  node.disk.reset();
  node.held = journal.held;
  for (const Link& link : journal.core.ledger.links) feed(node, tcc::Restate{link.box});
  return {};
}

Reply TrainModel::stamped(Reply reply, Age age, Order revision) const {
  reply.version = restored(numbering_, reply.version, age == 0 ? Order::same : Order::older);
  reply.revision = revision_that_is(revision);
  return reply;
}

void TrainModel::feed(TrainNode& node, const tcc::Event& event) const {
  with_disk(node, [&] { return tcc::step(config_, node.state, event); });
}

void TrainModel::restart(TrainNode& node) const {
  node.state = tcc::State(node.disk.value_or(node.state.saved()));
  with_disk(node, [&] { return tcc::start(node.state); });
}

// The canonical form rests on each new version being above all earlier ones of its life, so that is checked
// here.
TrainStep TrainModel::finish(const TrainNode& before, TrainNode node) {
  const tcc::Ledger& ledger = node.state.ledger;
  const Version last = before.state.ledger.latest;
  TrainStep step{.reused_version = ledger.latest < last && node.wipes == before.wipes};
  for (const Link& link : ledger.links) {
    const Link* old = before.link_to(link.box);
    const bool new_version = old == nullptr || link.version != old->version;
    if (new_version || link.wants != old->wants) step.superseded.push_back({link.box, new_version});
    step.reused_version |= new_version && (link.version <= last || link.version > ledger.latest);
  }
  for (const Link& old : before.state.ledger.links) {
    if (node.link_to(old.box) == nullptr) step.superseded.push_back({old.box});
  }
  step.next = add(std::move(node));
  return step;
}

Serial TrainModel::add(TrainNode node) {
  if (node.disk)
    restamp(node.disk->ledger, numbering_, node.state.ledger.latest.epoch - node.disk->ledger.latest.epoch);
  restamp(node.state.ledger, numbering_, 0);
  for (tcc::Contact& contact : node.state.contacts) {
    if (contact.revision != Revision{}) contact.revision = kRevision;
  }
  node.permitted.clear();
  if (node.lifted) {
    node.place = 0;  // it no longer matters where it stood
    return nodes_.add(std::move(node));
  }
  const GateIndex gates_end = journey().legs[node.state.progress.leg].gates_end;
  for (GateIndex gate = place_of(node).ahead; gate < gates_end; ++gate) {
    if (tcc::may_pass(config_, node.state, gate, kNow)) node.permitted.push_back(gate);
  }
  return nodes_.add(std::move(node));
}

}  // namespace railmesh::verify
