#include "verify/protocol/story.hpp"

#include <fmt/format.h>

namespace railmesh::verify {
namespace {

std::string_view timer_in_words(switchbox::Timer timer) {
  switch (timer) {
    case switchbox::Timer::warning: return "has warned the road for long enough";
    case switchbox::Timer::barriers: return "raises the alarm that its barriers are late";
    case switchbox::Timer::closure: return "raises the alarm that the road has been shut for too long";
    case switchbox::Timer::detection: return "raises the alarm that its point is late";
    case switchbox::Timer::dispute: return "raises the alarm that its sensor and a train disagree";
    case switchbox::Timer::repeat: return "finds it time to repeat a speed limit";
  }
  return "";
}

std::string_view mode_in_words(CrossingMode mode) {
  switch (mode) {
    case CrossingMode::automatic: return "is restored to automatic by the operator";
    case CrossingMode::closed: return "is told by the operator to close";
    case CrossingMode::open: return "is told by the operator to open";
  }
  return "";
}

class Narrator {
 public:
  Narrator(System& system, World& world, const Event& event)
      : line_(system.line()), scenario_(line_.scenario), event_(event), before_(world), after_(world) {
    if (event.has_train() && event.has_box()) message_ = system.message_of(world, event);
    refusal_ = system.apply(world, event).refusal;
  }

  [[nodiscard]] Scene scene() const {
    if (event_.kind == Event::Kind::request) return request();
    if (event_.kind == Event::Kind::reply) return reply();
    const NodeId node = event_.has_train() ? NodeId(event_.train) : NodeId(event_.box);
    if (!refusal_.empty()) {
      const std::string label = "stays as it is: " + describe_refusal(scenario_, event_, refusal_);
      return {fmt::format("{} {}.", scenario_.name_of(node), label), node, {}, label};
    }
    const std::string label = deed();
    const std::string sequel = event_.has_train() ? train_sequel() : box_sequel();
    return {fmt::format("{} {}.{}", scenario_.name_of(node), label, sequel), node, {}, label};
  }

 private:
  [[nodiscard]] const std::string& train() const { return scenario_[event_.train].name; }
  [[nodiscard]] const std::string& box() const { return scenario_[event_.box].name; }
  [[nodiscard]] std::string claims(const Claims& what) const { return describe(scenario_, event_.box, what); }
  [[nodiscard]] std::string branch(Way way) const {
    return scenario_[scenario_[event_.box].branches()[way]].name;
  }

  // Of a message, if its train has been wiped since.
  [[nodiscard]] std::string earlier_life(Life life, Version version) const {
    const TrainNode& node = line_.at(before_, event_.train);
    if (!node.blank() && life == node.state.ledger.life) return "";
    return fmt::format(" (sent before the train was wiped, under epoch {})", version.epoch);
  }

  [[nodiscard]] Scene request() const {
    const auto& [wants, version, life] = line_.boxes[event_.box].requests()[message_.content];
    const std::string says =
        fmt::format("wants {}{}", claims(wants.claims), wants.passed ? "; has passed" : "");
    const bool old = event_.detail > 0;
    return {fmt::format("{} hears {}{}{}: {}.{}", box(), old ? "an old request from " : "", train(),
                        earlier_life(life, version), says, box_sequel()),
            event_.train, event_.box, (old ? "(old) " : "") + says};
  }

  [[nodiscard]] Scene reply() const {
    const Reply& reply = line_.boxes[event_.box].replies()[message_.content];
    std::string says = fmt::format("has {}{}", claims(reply.held), reply.confirmed ? "; confirmed" : "");
    if (reply.blocker) says += fmt::format("; must wait for {}", scenario_[*reply.blocker].name);
    const bool old = event_.detail > 0 || message_.age > 0;
    return {fmt::format("{} hears {}{}{} that it {}.{}", train(), old ? "in an old reply from " : "from ",
                        box(), earlier_life(reply.life, reply.version), says, train_sequel()),
            event_.box, event_.train, (old ? "(old) " : "") + says};
  }

  [[nodiscard]] std::string deed() const {
    using enum Event::Kind;
    switch (event_.kind) {
      case advance: return "begins to ask for the way ahead";
      case approach: return "approaches its next crossing";
      case move: return stride();
      case cleared:
        return "reckons that it is clear of " + gate(line_.at(before_, event_.train).state.progress.cleared);
      case reverse: return "reverses";
      case cancel_hops: return "cancels a hop";
      case cancel_crossings: return "gives up a crossing";
      case restart_train:
      case restart_box: return "crashes, and restarts from its disk";
      case wipe_train:
      case wipe_box: return "loses its journal, and restarts blank";
      case commission_train: return commissioning();
      case commission_box: return "is commissioned from what the trains say";
      case resume: return "is told by the operator to resume";
      case withdraw:
        return fmt::format("is taken off the track and withdrawn{}",
                           event_.detail == Event::kOutOfReach ? ", with its computer out of reach" : "");
      case withdraw_again: return "is withdrawn again, for the boxes that have forgotten it";
      case unblock: return "is told by the operator to unblock the segments whose rules were lost";
      case read: return "reads its sensors";
      case settle: return rest();
      case elapse: return std::string(timer_in_words(static_cast<switchbox::Timer>(event_.detail)));
      case set_mode: return std::string(mode_in_words(static_cast<CrossingMode>(event_.detail)));
      case release: return "is told by the operator to release what is disputed";
      case pulse: return "has a sensor count a train that never was";
      case Event::Kind::request:
      case Event::Kind::reply:
      case stale_request:
      case ideal_reply: break;
    }
    fail("a message is told as one");
  }

  [[nodiscard]] std::string commissioning() const {
    const Whereabouts& where = *line_.place_of(before_, event_.train).whereabouts;
    const std::string place =
        where.place == Whereabouts::Presence::on_line
            ? fmt::format("at {:.0f} m on {}", where.head, scenario_[where.segment].name)
            : "outside the line";
    return fmt::format("is commissioned {}, under epoch {}", place,
                       line_.at(after_, event_.train).state.ledger.latest.epoch);
  }

  [[nodiscard]] std::string gate(GateIndex number) const {
    return scenario_[line_.trains[event_.train].journey().gates[number].box].name;
  }

  [[nodiscard]] std::string stride() const {
    const Stride& stride = line_.place_of(before_, event_.train).next;
    const bool front = stride.kind == Stride::Kind::front;
    std::string text = (front ? "runs onto " : "clears ") + gate(stride.gate);
    if (stride.segment) text += (front ? " and into " : " and leaves ") + scenario_[*stride.segment].name;
    return text;
  }

  [[nodiscard]] std::string rest() const {
    const Trackside& field = line_.at(after_, event_.box).field;
    if (scenario_[event_.box].mechanism() == Mechanism::point) return "comes to lie to " + branch(field.aim);
    return field.closing ? "has its barriers down" : "has its barriers up";
  }

  [[nodiscard]] std::string train_sequel() const {
    std::vector<std::string> changes;
    const TrainNode& before = line_.at(before_, event_.train);
    for (const Link& link : line_.at(after_, event_.train).state.ledger.links) {
      const Link* old = before.link_to(link.box);
      if (old != nullptr && old->wants.claims == link.wants.claims) continue;
      changes.push_back(fmt::format("{} at {}", describe(scenario_, link.box, link.wants.claims),
                                    scenario_[link.box].name));
    }
    return changes.empty() ? "" : fmt::format(" It now wants {}.", fmt::join(changes, "; "));
  }

  [[nodiscard]] std::string box_sequel() const {
    const BoxNode& before = line_.at(before_, event_.box);
    const BoxNode& after = line_.at(after_, event_.box);
    std::string text;
    for (const Line::Wire& wire : line_.wires(event_.box)) {
      const Claims held = after.held_by(wire.train);
      if (held == before.held_by(wire.train)) continue;
      text += fmt::format(" {} now has {} there.", scenario_[wire.train].name, claims(held));
    }
    if (after.field.aim != before.field.aim)
      text += fmt::format(" The point starts for {}.", branch(after.field.aim));
    if (after.field.closing != before.field.closing) {
      text += after.field.closing ? " The road begins to close." : " The road begins to open.";
    }
    return text;
  }

  const Line& line_;
  const Scenario& scenario_;
  Event event_;
  World before_;
  const World& after_;
  Message message_;
  std::string refusal_;
};

}  // namespace

std::string describe_refusal(const Scenario& scenario, const Event& procedure, std::string_view refusal) {
  using enum Event::Kind;
  std::string_view verb = "withdraw";
  if (procedure.kind == commission_train || procedure.kind == commission_box) verb = "commission";
  if (procedure.kind == unblock) verb = "unblock the segments of";
  const std::string& name =
      procedure.has_box() ? scenario[procedure.box].name : scenario[procedure.train].name;
  return fmt::format("the operator cannot {} {}, since {}", verb, name, refusal);
}

Scene narrate(System& system, World& world, const Event& event) {
  return Narrator(system, world, event).scene();
}

}  // namespace railmesh::verify
