// The operator's real procedures, run on the cores of the search. Each is one event, and one that is refused
// changes nothing.

#include "dispatch/dispatch.hpp"
#include "verify/protocol/judge.hpp"
#include "verify/protocol/system.hpp"

namespace railmesh::verify {

// An ideal box has no core. It answers as a blank one, which leaves a procedure the least to go by.
class System::Desk : public dispatch::Line {
 public:
  Desk(System& system, World world, const Event& event)
      : system_(system), line_(system.line_), event_(event), world_(std::move(world)) {}

  dispatch::Refusal run() {
    using enum Event::Kind;
    if (event_.kind == commission_box) return carry_out(Verb::commission, event_.box);
    if (event_.kind == unblock) return unblock_forgotten();
    if (event_.kind == commission_train)
      return carry_out(Verb::commission, event_.train, line_.place_of(world_, event_.train).whereabouts);
    if (event_.kind == withdraw) lift_train();
    return carry_out(Verb::withdraw, event_.train);
  }

  [[nodiscard]] const World& world() const { return world_; }
  [[nodiscard]] const std::optional<Breach>& breach() const { return breach_; }

  std::optional<BoxStatus> status(BoxId box) override {
    if (is_ideal(box)) return BoxStatus{.box = box};
    return switchbox::status(line_.boxes[box].config(), line_.at(world_, box).state);
  }

  std::optional<TrainStatus> status(TrainId train) override {
    const bool out_of_reach =
        event_.detail == Event::kOutOfReach || event_.kind == Event::Kind::withdraw_again;
    if (out_of_reach) return std::nullopt;
    return line_.trains[train].status(line_.at(world_, train));
  }

  std::optional<dispatch::Refusal> send(BoxId box, const BoxCommand& command,
                                        const std::string& /*by*/) override {
    if (is_ideal(box)) return dispatch::Refusal{};
    const BoxStep step = line_.boxes[box].obey(world_.parts[line_.slot_of(box)], command);
    system_.take_step(world_, {event_.kind, {}, box}, step);
    if (step.flaw) breach_ = {*step.flaw, {}, box};
    if (system_.view_.close_up() && !step.forgotten.empty()) breach_ = {Breach::Kind::doubt};
    if (const auto* fresh = std::get_if<CommissionBox>(&command)) check_incarnation(box, *fresh);
    return dispatch::Refusal(step.refusal);
  }

  std::optional<dispatch::Refusal> send(TrainId train, const TrainCommand& command,
                                        const std::string& /*by*/) override {
    const TrainStep step = line_.trains[train].obey(world_.parts[verify::Line::slot_of(train)], command);
    system_.take_step(world_, train, step);
    if (step.reused_version) breach_ = {Breach::Kind::version_reused, train};

    // A close-up drops the messages of earlier lives, which is sound only if no two lives have one name.
    const auto* fresh = std::get_if<CommissionTrain>(&command);
    if (system_.view_.close_up() && fresh != nullptr && fresh->life != new_life())
      breach_ = {Breach::Kind::doubt};
    return dispatch::Refusal(step.refusal);
  }

 private:
  [[nodiscard]] bool is_ideal(BoxId box) const { return system_.view_.pace(box) == Pace::ideal; }
  [[nodiscard]] Life new_life() const { return dispatch::life_from(line_.at(world_, event_.train).wipes); }

  dispatch::Refusal carry_out(Verb verb, Target target, const std::optional<Whereabouts>& whereabouts = {}) {
    const dispatch::Desk desk{line_.scenario, line_.plan, *this, [this] { return new_life(); }};
    return dispatch::carry_out(desk, {.verb = verb, .target = target}, whereabouts).refusal;
  }

  dispatch::Refusal unblock_forgotten() {
    const Box& box = line_.scenario[event_.box];
    for (Track track{}; track < box.tracks(); ++track) {
      if (!line_.at(world_, event_.box).state.durable.rules[track].forgotten) continue;
      if (auto refusal = carry_out(Verb::unblock, box.segment_of(track)); !refusal.empty()) return refusal;
    }
    return {};
  }

  // The sensors under it come clear, and count nothing.
  void lift_train() {
    --world_.left.wipes;
    for (const Spot& spot : line_.place_of(world_, event_.train).under) {
      if (is_ideal(spot.box)) continue;
      Serial& serial = world_.parts[line_.slot_of(spot.box)];
      serial = line_.boxes[spot.box].sense(serial, {.kind = Stride::Kind::rear, .spot = spot}).next;
    }
    system_.take_step(world_, event_.train, system_.foresee(world_, event_));
  }

  // The canonical form rests on a box's revisions being above all that its trains have heard.
  void check_incarnation(BoxId box, const CommissionBox& command) {
    for (const Record& record : command.records) {
      const tcc::State& train = line_.at(world_, record.train).state;
      const auto link = tcc::find_link(train, box);
      const bool has_heard = !record.withdrawn && link && train.contacts[*link].revision != Revision{};
      if (has_heard && command.incarnation <= kRevisionBeforeWipe.incarnation)
        breach_ = {Breach::Kind::revision_reused, {}, box};
    }
  }

  System& system_;
  verify::Line& line_;
  Event event_;
  World world_;
  std::optional<Breach> breach_;
};

CoreSteps System::run_procedure(World& world, const Event& event) {
  Desk desk(*this, world, event);
  CoreSteps taken{.refusal = desk.run()};
  if (!taken.refusal.empty() || desk.world() == world) return taken;
  world = desk.world();
  taken.breach = desk.breach();
  for (const TrainId train : trains_) {
    if (!taken.breach) taken.breach = judge_track(line_, world, train, view_.close_up());
    if (!taken.breach) taken.breach = judge_boxes(line_, world, train, view_.close_up());
  }
  return taken;
}

}  // namespace railmesh::verify
