#include "verify/protocol/reduction.hpp"

namespace railmesh::verify {
namespace {

constexpr std::size_t kSerialBytes = 3;
constexpr std::size_t kFaultBytes = 4;
constexpr std::size_t kMostContents = UINT16_MAX / 2;
constexpr std::size_t kMostQuietEvents = 1'000'000;
constexpr Move kBegin = ~Move{0};  // takes only the quiet events of the first state

Move encode(const Event& event) {
  return index(event.kind) | Move{event.detail} << 5 | index(event.train) << 24 | index(event.box) << 44;
}

Event decode(Move move) {
  const auto field = [&](int from, int to) {
    return static_cast<std::uint32_t>(move >> from & ((Move{1} << (to - from)) - 1));
  };
  return {static_cast<Event::Kind>(field(0, 5)), TrainId{field(24, 44)}, BoxId{field(44, 64)}, field(5, 24)};
}

// Trains beyond the last bit share it.
Goals goal_of(TrainId train) {
  return Goals{1} << std::min<std::size_t>(index(train), 63);
}

// The box that the train will ask next, if it must first hear that a release there is done.
std::optional<BoxId> about_to_ask(const TrainModel& train, Serial serial) {
  const tcc::Progress& progress = train[serial].state.progress;
  if (!progress.asking || progress.pending) return std::nullopt;
  return train.journey().claims[progress.claims].box;
}

}  // namespace

Reduction::Reduction(System& system, World start)
    : system_(system), line_(system.line()), view_(system.view()), start_(std::move(start)), here_(start_) {
  for (const TrainId train : system.trains()) slots_.push_back(Line::slot_of(train));
  for (const BoxId box : system.boxes()) {
    slots_.push_back(line_.slot_of(box));
    for (const Line::Wire& wire : line_.wires(box)) slots_.push_back(wire.slot);
  }
  starts_quietly_ = make(here_, kBegin, nullptr) || here_ != start_;
}

Model Reduction::model() {
  Model model{.expand = [this](BytesView state, Expansion& expansion) { expand(state, expansion); }};
  pack(start_, model.initial);
  for (const TrainId train : system_.trains()) model.goals |= goal_of(train);
  model.bytes_used = [this] {
    const bool serials_run_short = line_.most_states() >> (8 * kSerialBytes - 1) != 0;
    return serials_run_short || line_.most_contents() > kMostContents ? SIZE_MAX / 2 : line_.bytes();
  };
  return model;
}

Failure Reduction::failure_of(const Outcome& outcome) {
  Failure failure;
  const std::optional<Trace>& trace = outcome.jammed ? outcome.jammed : outcome.violation;
  if (!trace) return failure;
  World world = start_;
  for (const Move move : trace->moves) make(world, move, &failure.events);
  for (const TrainId train : system_.trains()) {
    if (outcome.jammed && (goal_of(train) & trace->code) != 0) failure.stuck.push_back(train);
  }
  return failure;
}

void Reduction::expand(BytesView state, Expansion& expansion) {
  unpack(state, here_);
  expansion.goals = goals_met(here_);
  const auto offer = [&](Move move) {
    next_ = here_;
    if (const auto breach = make(next_, move, nullptr)) return expansion.violate(move, index(breach->kind));
    if (next_ == here_) return;
    pack(next_, packed_);
    expansion.add(move, packed_);
  };
  if (starts_quietly_ && here_ == start_) return offer(kBegin);
  choices_.clear();
  system_.list_all(here_, choices_);
  for (const Event& event : choices_) offer(encode(event));
}

Goals Reduction::goals_met(const World& world) const {
  Goals met = ~Goals{0};
  for (const TrainId train : system_.trains()) {
    if (!line_.trains[train].meets_goal(line_.at(world, train))) met &= ~goal_of(train);
  }
  return met;
}

void Reduction::pack(const World& world, Bytes& state) const {
  state.resize(kFaultBytes + kSerialBytes * slots_.size());
  std::uint8_t* byte = state.data();
  const auto [crashes, cancels, pulses, wipes] = world.left;
  for (const std::uint32_t left : {crashes, cancels, pulses, wipes}) *byte++ = left;
  for (const std::size_t slot : slots_) {
    const Serial serial = world.parts[slot];
    for (std::size_t i = 0; i < kSerialBytes; ++i) *byte++ = serial >> (8 * i);
  }
}

void Reduction::unpack(BytesView state, World& world) const {
  world.left = {state[0], state[1], state[2], state[3]};
  const std::uint8_t* byte = state.data() + kFaultBytes;
  for (const std::size_t slot : slots_) {
    Serial serial = 0;
    for (std::size_t i = 0; i < kSerialBytes; ++i) serial |= Serial{*byte++} << (8 * i);
    world.parts[slot] = serial;
  }
}

std::optional<Breach> Reduction::make(World& world, Move move, Log log) {
  awake_.clear();
  if (move == kBegin) {
    wake_all();
  } else if (const auto breach = take(world, decode(move), log)) {
    return breach;
  }
  return take_quiet_events(world, log);
}

std::optional<Breach> Reduction::take(World& world, const Event& event, Log log) {
  if (log != nullptr) log->push_back(event);
  const std::uint32_t wipes_before = world.left.wipes;
  const CoreSteps taken = system_.apply(world, event);
  if (taken.train != nullptr) {
    wake(event.train);
    for (const TrainStep::Superseded& request : taken.train->superseded) wake(request.box);
  }
  if (taken.box != nullptr) wake(taken.where);

  // A procedure may change any controller, and moves that waited for a wipe need no longer.
  if ((event.is_procedure() && taken.refusal.empty()) || world.left.wipes != wipes_before) wake_all();
  return taken.breach;
}

void Reduction::wake(NodeId node) {
  const auto* box = std::get_if<BoxId>(&node);
  if (view_.others == Pace::slow || (box != nullptr && view_.pace(*box) != Pace::prompt)) return;
  if (!contains(awake_, node)) awake_.push_back(node);
}

void Reduction::wake_all() {
  for (const TrainId train : system_.trains()) wake(train);
  for (const BoxId box : system_.boxes()) wake(box);
}

std::optional<Breach> Reduction::take_quiet_events(World& world, Log log) {
  for (std::size_t taken = 0; !awake_.empty();) {
    candidates_.clear();
    std::visit([&](auto node) { system_.list_events(world, node, candidates_); }, awake_.back());
    const auto quiet =
        std::ranges::find_if(candidates_, [&](const Event& one) { return is_quiet(world, one); });
    if (quiet == candidates_.end()) {
      awake_.pop_back();
      continue;
    }
    if (const auto breach = take(world, *quiet, log)) return breach;
    if (++taken == kMostQuietEvents) return Breach{Breach::Kind::endless};
  }
  return std::nullopt;
}

bool Reduction::is_quiet(const World& world, const Event& event) const {
  using enum Event::Kind;
  if (!event.has_train()) return true;  // of a prompt box
  if (event.kind == request) return is_quiet_request(world, event);

  // A crash must get its chance at whatever the train has not saved.
  if (world.left.crashes > 0 && line_.at(world, event.train).disk) return false;
  if (event.kind == move) return is_quiet_move(world, event.train);

  // Every lap has a reversal, so no cycle is made of quiet events alone.
  if (event.kind == reverse || (event.kind == advance && !view_.close_up())) return false;
  const TrainStep& step = system_.foresee(world, event);
  const TrainModel& train = line_.trains[event.train];
  const Serial now = world.parts[Line::slot_of(event.train)];

  // This says nothing to the slow box yet, but changes what the box's next reply sets off.
  const bool lines_up_at_focus =
      about_to_ask(train, step.next) == view_.focus && about_to_ask(train, now) != view_.focus;
  if (view_.focus && (lines_up_at_focus || speaks_to_focus(step))) return false;
  return event.kind == reply || step.next != now;
}

bool Reduction::is_quiet_move(const World& world, TrainId train) const {
  const Journey& journey = line_.trains[train].journey();
  const Stride& stride = line_.place_of(world, train).next;
  const auto focus = view_.focus;

  // What a wiped train keeps at a box depends on where it stands.
  if (world.left.wipes > 0 && (!view_.close_up() || line_.at(world, train).link_to(*focus) != nullptr))
    return false;
  if (focus && (stride.spot.box == focus || contains(journey.gates[stride.gate].flanks, *focus)))
    return false;
  if (stride.kind == Stride::Kind::rear) {
    return !focus || !stride.segment || !line_.scenario[*focus].track_of(*stride.segment);
  }

  // Entering a hop ends the chance to cancel it.
  return world.left.cancels == 0 || std::ranges::none_of(journey.stages, [&](const Stage& stage) {
           if (!stage.opens_hop || stage.first_gate != stride.gate) return false;
           const Event cancel{Event::Kind::cancel_hops, train, {}, stride.gate};
           return !view_.close_up() || speaks_to_focus(system_.foresee(world, cancel));
         });
}

// Trains race for segments and points. A crossing is asked for only by the train that holds its segment.
bool Reduction::is_quiet_request(const World& world, const Event& event) const {
  if (line_.channel(world, line_.slot_of(event.train, event.box)).at_box == 0) return false;  // a repeat
  const Claims& wanted = line_.at(world, event.train).link_to(event.box)->wants.claims;
  if (line_.scenario[event.box].shape() != Shape::across &&
      !covers(line_.at(world, event.box).wanted_by(event.train), wanted)) {
    return false;
  }
  BoxModel& box = line_.boxes[event.box];
  const std::uint16_t content = system_.message_of(world, event).content;
  return box.hear(world.parts[line_.slot_of(event.box)], event.train, content, Order::newer).took_version;
}

bool Reduction::speaks_to_focus(const TrainStep& step) const {
  return std::ranges::any_of(step.superseded,
                             [&](const auto& request) { return request.box == view_.focus; });
}

}  // namespace railmesh::verify
