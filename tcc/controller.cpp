#include "tcc/controller.hpp"

#include "tcc/recovery.hpp"

namespace railmesh::tcc {
namespace {

constexpr Seconds kRoundTrip = 1;  // on a bad day
constexpr Seconds kCrossingLead = kRoadWarning * (1 + kClockError) + 2 * kRoundTrip;

// A confirmation is kept fresh from this share of its time before the train would have to brake without it.
constexpr double kConfirmationLead = 0.75;

// A restart lengthens a dwell by at most this much.
constexpr Seconds kDwellSavedEvery = 120;

// The reading that says "at rest" may be old. After this long with the engine blocked, it is true.
constexpr Seconds kStillTime = 2;

// A yielded crossing is left to the road for this long.
constexpr Seconds kRoadsTurn = 45;

constexpr Seconds kExactly = 1e-3;
constexpr Seconds kRoughly = 1;
constexpr Metres kOdometerResolution = 1e-6;
constexpr Metres kFurthestShown = 99'999;

}  // namespace

Durable seed(const Config& config) {
  const Metres start = config.journey->start();
  return {.core = seed_core(config), .anchor = {{start, start}}};
}

Controller::Controller(const Config& config, Durable journal) : config_(config), journey_(config.journey) {
  load(std::move(journal));
}

void Controller::load(Durable journal) {
  state_ = State(std::move(journal.core));
  odometry_ = Odometry(journal.anchor);
  next_call_ = journal.next_call;
  calls_ = journal.calls;
  held_ = journal.held;
  cancelling_ = journal.cancelling;
  retired_ = journal.retired;
  dwell_left_ = journal.dwell_left;
}

Durable Controller::durable() const {
  return {state_.saved(), odometry_.anchor(), next_call_, calls_, held_, cancelling_, retired_, dwell_left_};
}

Effects Controller::handle(const Clock& clock, const TrainReading& reading, const Input& input) {
  clock_ = clock;
  reading_ = reading;
  next_wake_ = kInfinity;
  if (!std::exchange(started_, true)) {
    apply(start(state_));
    begin_dwell(dwell_left_);
  }
  if (state_.ledger.commissioned) locate();
  if (const auto* reply = std::get_if<Reply>(&input)) hear(*reply);
  if (const auto* command = std::get_if<TrainCommand>(&input)) effects_.refusal = obey(*command);

  if (!state_.ledger.commissioned || lost_ || retired_) {  // meets SAFE-10
    stand_down(retired_ ? WaitReason::finished : WaitReason::not_commissioned);
    return std::exchange(effects_, {});
  }
  make_call();
  count_dwell();
  clear_gates();
  cancel_once_still();
  yield_overdue_crossing();
  ask_in_time();
  keep_locks_confirmed();
  supervise();
  next_wake_ = std::min(next_wake_, resender_.collect(config_, state_, clock_.monotonic, effects_.messages));
  return std::exchange(effects_, {});
}

void Controller::apply(const Changes& changes) {
  effects_.save |= changes.save;
  for (const BoxId box : changes.send) resender_.renew(box);
}

// Meets SAFE-18: one box's word that the train is withdrawn outranks all that the train believes.
void Controller::hear(const Reply& reply) {
  apply(reply);
  if (reply.train != config_.id || reply.obstacle != Obstacle::withdrawn || !in_service()) return;
  retired_ = held_ = effects_.save = true;
}

std::string_view Controller::obey(const TrainCommand& command) {
  if (const auto* fresh = std::get_if<CommissionTrain>(&command)) return commission(*fresh);
  if (!state_.ledger.commissioned) return "the train is not commissioned";
  if (const auto* recite = std::get_if<Recite>(&command)) {
    apply(Restate{recite->box});
    return {};
  }
  if (std::holds_alternative<Retire>(command)) {
    if (reading_.speed != 0 || outputs_.traction) return "the train may be moving; hold it first";
    retired_ = true;
  }
  held_ = !std::holds_alternative<Resume>(command);
  cancelling_ = held_ && (cancelling_ || std::holds_alternative<Cancel>(command));
  if (!held_) hold_.reset();
  effects_.save = true;
  return {};
}

std::string_view Controller::commission(const CommissionTrain& command) {
  if (state_.ledger.commissioned && !lost_) return "the train is already commissioned";
  if (reading_.speed != 0) return "the train is moving";
  auto recovered = recover(config_, command, reading_.odometer);
  if (const auto* refusal = std::get_if<std::string_view>(&recovered)) return *refusal;
  load(std::get<Durable>(std::move(recovered)));
  lost_ = false;
  hold_.reset();
  begin_dwell(dwell_left_);
  for (const Link& link : std::vector(state_.ledger.links)) apply(Restate{link.box});
  effects_.save = true;
  return {};
}

void Controller::locate() {
  lost_ |= !odometry_.update(config_, leg(), reading_);
  if (lost_ || !reading_.fix) return;
  const auto steps = journey_->steps_of(leg());
  if (const auto bounds = satellites_.bounds(config_.scenario->network, steps, odometry_.head(), reading_)) {
    odometry_.narrow(*bounds);
  }
}

// Meets SAFE-16: nothing is released until the worst rear end has cleared it.
void Controller::clear_gates() {
  outputs_.watch.odometer = kInfinity;
  for (GateIndex gate = progress().cleared; gate < leg().gates_end; ++gate) {
    const Metres clear =
        odometry_.has_reached(journey_->gates[gate].locked_to + config_.type->length + kPassingMargin);
    if (reading_.odometer < clear - kOdometerResolution) {
      outputs_.watch.odometer = clear;
      return;
    }
    apply(Cleared{});
  }
}

void Controller::make_call() {
  const Call* call = coming_call();
  if (call == nullptr || reading_.speed != 0 || call->curve.aim - odometry_.head().high > kArrivalWindow)
    return;
  if (time_to_wait() > kExactly || (call->reverses && !can_reverse(config_, state_))) return;
  ++next_call_;
  ++calls_;
  begin_dwell((*config_.scenario)[config_.id].stops[call->stop].dwell);
  effects_.save = true;
  if (time_to_wait() <= kExactly) next_wake_ = clock_.monotonic;  // the next call may be at this very place
  if (!call->reverses) return;
  const Metres old_end = journey_->steps[leg().steps_end - 1].end;
  apply(Reversed{});
  odometry_.reverse(old_end, journey_->steps[leg().first_step].start, config_.type->length);
  next_call_ = leg().first_call;
  hold_.reset();
  yielded_gate_.reset();
}

void Controller::begin_dwell(Seconds dwell) {
  dwell_left_ = dwell;
  dwell_until_ = dwell > 0 ? clock_.monotonic + dwell : -kInfinity;
}

// The monotonic clock does not outlive a restart, and the timetable's may jump. So the journal has what is
// left.
void Controller::count_dwell() {
  if (dwell_left_ == 0) return;
  const Seconds left = dwell_until_ - clock_.monotonic;
  const bool over = left <= kExactly;
  if (!over && (dwell_left_ <= kDwellSavedEvery || !due(left - (dwell_left_ - kDwellSavedEvery), kExactly)))
    return;
  dwell_left_ = over ? 0 : left;
  effects_.save = true;
  if (dwell_left_ > kDwellSavedEvery) due(kDwellSavedEvery, 0);
}

void Controller::cancel_once_still() {
  blocked_since_ = reading_.speed != 0 || !held_ ? kInfinity : std::min(blocked_since_, clock_.monotonic);
  if (!cancelling_ || !due(blocked_since_ + kStillTime - clock_.monotonic, kExactly)) return;
  const Metres front = odometry_.head().high;
  apply(GiveUpHops{first_gate_from(front, &Gate::locked_from)});
  apply(GiveUpCrossings{first_gate_from(front + kLastGap, &Gate::locked_from)});
  cancelling_ = false;
  effects_.save = true;
}

// If another train keeps the road shut all the same, this one does not yield again until it has itself had
// the lock for too long. That other train may be waiting for this one to pass.
void Controller::yield_overdue_crossing() {
  if (std::ranges::none_of(state_.contacts, &Contact::overdue)) return;
  for (GateIndex number = first_gate_from(odometry_.head().high); number < newest_stage().gates_end;
       ++number) {
    const Gate& gate = journey_->gates[number];
    if (!gate.approach || gate.returns_over || *gate.approach >= progress().approaches) continue;
    if (!state_.contacts[*find_link(state_, gate.box)].overdue || !can_stop_for(situation(), gate.stop))
      continue;
    if (yielded_gate_ == number &&
        !due(yielded_at_ + kRoadsTurn + kLongestClosure - clock_.monotonic, kRoughly))
      return;
    apply(GiveUpCrossings{number});
    yielded_gate_ = number;
    yielded_at_ = clock_.monotonic;
    return;
  }
}

// Early enough not to stop needlessly, and no earlier, since others wait meanwhile.
void Controller::ask_in_time() {
  if (held_ || (reading_.speed != 0 && !outputs_.cab.go)) return;  // it is about to stand anyway
  while (can_advance(config_, state_) && coming_call() == nullptr) {
    const Stage& next = journey_->stages[progress().stages];
    const Seconds lead =
        config_.scenario->settings.point_throw + kRoundTrip * (next.claims_end - next.first_claim);
    Seconds in = time_until_needed(newest_stage().limit) - lead;
    if (progress().approaches < journey_->approaches.size()) {
      const GateIndex crossing = journey_->approaches[progress().approaches].gate;
      if (crossing < next.gates_end)
        in = std::min(in, time_until_needed(journey_->gates[crossing].stop) - lead - kCrossingLead);
    }
    if (!due(in, kRoughly)) break;
    apply(Advance{});
    if (!progress().asking) next_wake_ = clock_.monotonic;  // it needed nothing, so no reply will come
  }
  while (const auto gate = next_crossing(config_, state_)) {
    const Curve& stop = journey_->gates[*gate].stop;
    const Call* call = coming_call();
    if (call != nullptr && call->curve.aim <= stop.aim + kOdometerResolution) break;
    const Seconds roads_turn = gate == yielded_gate_ ? yielded_at_ + kRoadsTurn - clock_.monotonic : 0;
    if (!due(std::max(roads_turn, time_until_needed(stop) - kCrossingLead), kRoughly)) break;
    apply(Approach{});
    if (next_crossing(config_, state_) == gate) break;  // its last release is not yet acknowledged
  }
}

void Controller::keep_locks_confirmed() {
  if (held_ && reading_.speed == 0) return;
  const Seconds lead = kConfirmationLead * config_.scenario->settings.confirmation;
  for (GateIndex number = first_gate_from(odometry_.head().low); number < newest_stage().gates_end;
       ++number) {
    const Gate& gate = journey_->gates[number];
    if (!due(time_until_needed(gate.stop) - lead, lead / 4)) return;
    resender_.keep_confirmed(gate.box);
    for (const BoxId flank : gate.flanks) resender_.keep_confirmed(flank);
  }
}

void Controller::supervise() {
  outputs_.heading = journey_->steps[leg().first_step].heading;
  outputs_.cab.calls = calls_;
  if (finished()) return stand_down(WaitReason::finished);

  std::array<const Curve*, 5> stops{&newest_stage().limit};
  std::size_t count = 1;
  const Seconds since = clock_.monotonic - config_.scenario->settings.confirmation * (1 - kClockError);
  GateIndex gate = first_gate_from(odometry_.head().low);
  for (; may_pass(config_, state_, gate, since); ++gate) {
    const auto expire = [&](BoxId box) {
      due(*state_.contacts[*find_link(state_, box)].confirmed - since + kExactly, 0);
    };
    expire(journey_->gates[gate].box);
    std::ranges::for_each(journey_->gates[gate].flanks, expire);
  }
  std::optional<BoxId> lacking;
  if (gate < newest_stage().gates_end) {
    const Gate& barred = journey_->gates[gate];
    lacking = unconfirmed(config_.scenario->network, state_, entry_at(barred), since).value_or(barred.box);
    stops[count++] = &barred.stop;
  }
  if (const Call* call = coming_call()) stops[count++] = &call->curve;
  const std::optional<Barred> too_slow = limit_beyond_keeping(situation(), newest_stage().limit.danger);
  if (too_slow) stops[count++] = &too_slow->stop;
  if (held_ && !hold_) hold_ = nearest_stop(situation());
  if (held_) stops[count++] = &*hold_;

  const bool may_leave = !held_ && knows_its_limits(state_) && due(time_to_wait(), kExactly);
  if (odometry_.rolls_back()) outputs_.cab.go = false;  // so it is braked like one that was told to stand
  due(protect(situation(), std::span(stops).first(count), may_leave, outputs_), 0);
  outputs_.cab.wait = why_it_stops(lacking);
  if (too_slow && !outputs_.cab.go && !held_ && too_slow->stop.aim - odometry_.head().high <= kArrivalWindow)
    outputs_.cab.wait = {.reason = WaitReason::reservation,
                         .box = too_slow->box,
                         .segment = too_slow->segment,
                         .obstacle = Obstacle::blocked};
}

void Controller::stand_down(WaitReason reason) {
  outputs_ = {.heading = outputs_.heading,
              .cab = {.stop_at = reading_.odometer, .wait = {reason}, .calls = calls_},
              .watch = {.envelope = {kInfinity}, .odometer = kInfinity}};
}

const Call* Controller::coming_call() const {
  if (next_call_ == journey_->calls.size() || journey_->calls[next_call_].stage >= progress().stages)
    return nullptr;
  return &journey_->calls[next_call_];
}

GateIndex Controller::first_gate_from(Metres place, Metres Gate::* which) const {
  GateIndex gate = progress().cleared;
  while (gate < leg().gates_end && journey_->gates[gate].*which < place) ++gate;
  return gate;
}

bool Controller::finished() const {
  return next_call_ == journey_->calls.size() &&
         (!journey_->leaves || progress().cleared == journey_->gates.size());
}

Seconds Controller::time_to_wait() const {
  if (reading_.speed != 0) return 0;
  const Seconds depart = (*config_.scenario)[config_.id].departure_after(calls_);
  return std::max({0.0, dwell_until_ - clock_.monotonic, depart - clock_.timetable});
}

Seconds Controller::time_until_needed(const Curve& stop) const {
  return time_to_wait() + time_to_brake(situation(), stop);
}

bool Controller::due(Seconds in, Seconds slack) {
  if (in <= slack) return true;
  next_wake_ = std::min(next_wake_, clock_.monotonic + in);
  return false;
}

Wait Controller::wait_at(BoxId box, WaitReason reason, std::optional<SegmentId> segment) const {
  const auto link = find_link(state_, box);
  if (!link) return {};
  const Contact& contact = state_.contacts[*link];
  if (!contact.answered && resender_.unanswered(box)) return {WaitReason::no_answer, box, segment};
  if (reason == WaitReason::confirmation && contact.obstacle != Obstacle::none) reason = WaitReason::lock;
  return {reason, box, segment, contact.obstacle, contact.blocker};
}

Wait Controller::why_it_stops(std::optional<BoxId> unconfirmed) const {
  if (outputs_.emergency_brake) return {WaitReason::emergency_brake};
  if (held_) return {WaitReason::held};
  if (time_to_wait() > kExactly)
    return {dwell_until_ > clock_.monotonic ? WaitReason::dwell : WaitReason::timetable};
  const auto& links = state_.ledger.links;
  if (const auto unheard = std::ranges::find_if(links, &Link::limits_unknown); unheard != links.end())
    return {WaitReason::no_answer, unheard->box};
  if (unconfirmed) return reading_.speed == 0 ? wait_at(*unconfirmed, WaitReason::confirmation) : Wait{};
  if (!progress().asking) return {};
  const Claim& claim = journey_->claims[progress().claims];
  return wait_at(claim.box, claim.segment ? WaitReason::reservation : WaitReason::lock, claim.segment);
}

Alarms Controller::alarms() const {
  Alarms raised;
  raised[index(Alarm::not_commissioned)] = !state_.ledger.commissioned;
  raised[index(Alarm::position_lost)] = lost_ && !retired_;
  return raised;
}

TrainStatus Controller::status() const {
  TrainStatus status{.train = config_.id,
                     .commissioned = state_.ledger.commissioned,
                     .epoch = state_.ledger.latest.epoch,
                     .links = state_.ledger.links,
                     .held = held_,
                     .retired = retired_,
                     .finished = state_.ledger.commissioned && finished(),
                     .calls = calls_,
                     .go = outputs_.cab.go,
                     .warning = outputs_.cab.warning,
                     .emergency_brake = outputs_.emergency_brake && reading_.speed != 0,
                     .speed = reading_.speed,
                     .permitted = outputs_.cab.permitted.at(reading_.odometer),
                     .to_go = std::clamp(outputs_.cab.stop_at - reading_.odometer, 0.0, kFurthestShown),
                     .ahead = outputs_.cab.permitted,
                     .wait = outputs_.cab.wait,
                     .alarms = alarms(),
                     .life = state_.ledger.life};
  for (const Contact& contact : state_.contacts) status.revisions.push_back(contact.revision);
  for (SpeedTarget& target : status.ahead.targets) target.odometer -= reading_.odometer;

  const Interval head = odometry_.head();
  StepIndex step = rear_step(situation());
  while (step + 1 < leg().steps_end && journey_->steps[step].end < head.high) ++step;
  const Step& front = journey_->steps[step];
  status.segment = front.segment;
  status.heading = front.heading;
  status.head = (*config_.scenario)[front.segment].along(front.heading, head.high - front.start);
  status.uncertainty = head.high - head.low;
  return status;
}

}  // namespace railmesh::tcc
