#include "formats/scenario_file.hpp"
#include "tcc/sequencer.hpp"
#include "tests/transcript.hpp"

namespace railmesh::transcript {
namespace {

// Each story has one train on this line, and says where it goes.
constexpr std::string_view kBranchLine = R"(
railmesh: 1
until: 1000
segments:
  - {id: A1, length: 800, station: A}
  - {id: A2, length: 300, station: A}
  - {id: S1, length: 2000, halts: {Moor: 500}}
  - {id: L1, length: 800, direction: ab}
  - {id: L2, length: 300, direction: ba}
  - {id: S2, length: 600, halts: {Heath: 330}}
  - {id: B1, length: 400, station: B}
  - {id: B2, length: 400, halts: {Ford: 200}}
  - {id: G1, length: 500}
  - {id: G2, length: 500}
boxes:
  - {id: P, kind: point, a: [A1, A2], b: S1, flank: {A2: {Q: L1}}}
  - {id: Q, kind: point, a: S1, b: [L1, L2], flank: {L1: {R: L2}}}
  - {id: R, kind: point, a: [L1, L2], b: S2}
  - {id: U, kind: point, a: S2, b: [B1, B2]}
  - {id: X, kind: crossing, across: {S1: 1000}}
  - {id: Y1, kind: crossing, across: {S2: 300}}
  - {id: Y2, kind: crossing, across: {S2: 305}}
  - {id: Y3, kind: crossing, across: {S2: 310}}
  - {id: Z1, kind: crossing, across: {B2: 60}}
  - {id: Z2, kind: crossing, across: {B2: 160}}
  - {id: Z3, kind: crossing, across: {B2: 200}}
  - {id: Z4, kind: crossing, across: {B2: 240, S2: 100}}
  - {id: a1, kind: buffer, b: A1}
  - {id: a2, kind: buffer, b: A2}
  - {id: b1, kind: buffer, a: B1}
  - {id: b2, kind: buffer, a: B2}
  - {id: W, kind: portal, b: G1}
  - {id: J, kind: boundary, a: G1, b: G2}
  - {id: E, kind: portal, a: G2}
train_types:
  - {id: dmu, length: 100, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
  - {id: long, length: 280, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
trains:
  - )";

class TrainUnderTest {
 public:
  std::string take(const std::string& text) {
    const Words halves = split(text, '{');
    if (halves[0] == "seed ") return seed(halves.at(1));
    const Input input(text);
    const std::string& verb = input.head[0];
    if (verb == "blank") disk_ = {};
    if (verb == "blank" || verb == "restart") return restart();
    if (verb == "since") return permission(std::stod(input.head.at(1)));
    if (verb == "status") return status();
    if (verb == "grant") return grant(input.head.at(1));
    if (verb == "misplan") return misplan();
    if (verb != "order") return feed(event(input));
    plan_->orders[scenario_.network.segments.named(input.head.at(1)).value()] = {TrainId{}};
    return "";
  }

 private:
  std::string seed(const std::string& journey) {
    scenario_ = parse_scenario(fmt::format("{}{{id: T1, {}\n", kBranchLine, journey));
    plan_ = make_plan(scenario_);
    plan_->journeys.front() = journey_ = std::make_shared<Journey>(*plan_->journeys.front());
    config_.emplace(scenario_, *plan_, TrainId{});
    disk_ = tcc::seed_core(*config_);
    return restart();
  }

  // As a faulty planner might: the journey claims no segment, and no crossing counts as asked for.
  std::string misplan() {
    for (Claim& claim : journey_->claims) claim.claims.reserved = {};
    disk_.progress.approaches = state_.progress.approaches = {};
    return news();
  }

  std::string restart() {
    state_ = tcc::State(disk_);
    return in_words(tcc::start(state_));
  }

  std::string feed(const tcc::Event& event) { return in_words(tcc::step(*config_, state_, event)); }

  // The box, or "all" boxes, give and confirm whatever is asked, until nothing more is.
  std::string grant(const std::string& who) {
    std::string text;
    for (std::size_t i = 0; i < state_.contacts.size();) {
      const Link link = state_.ledger.links[i];
      const tcc::Contact contact = state_.contacts[i++];
      if (contact.answered || (who != "all" && who != scenario_[link.box].name)) continue;
      feed_quietly(Reply{link.box, {}, link.version, {1, contact.revision.counter + 1}, link.wants.claims, 0},
                   text);
      i = 0;
    }
    return text + news();
  }

  void feed_quietly(const Reply& reply, std::string& text) {
    const tcc::Changes changes = tcc::step(*config_, state_, reply);
    save(changes);
    text += requests(changes);
  }

  [[nodiscard]] BoxId box_called(const std::string& name) const {
    return scenario_.network.boxes.named(name).value_or(BoxId{99});
  }

  [[nodiscard]] tcc::Event event(const Input& input) const {
    const Words& head = input.head;
    if (head[0] == "advance") return tcc::Advance{};
    if (head[0] == "approach") return tcc::Approach{};
    if (head[0] == "cleared") return tcc::Cleared{};
    if (head[0] == "reversed") return tcc::Reversed{};
    if (head[0] == "restate") return tcc::Restate{box_called(head.at(1))};
    if (head[0] != "cancel") return reply(input);
    const auto gate = static_cast<GateIndex>(std::stoi(head.at(4)));
    return head[1] == "hops" ? tcc::Event{tcc::GiveUpHops{gate}} : tcc::GiveUpCrossings{gate};
  }

  // "P replies r5: S1 ab, confirmed 3, limit 10". It is to the current version unless it says "old".
  [[nodiscard]] Reply reply(const Input& input) const {
    const BoxId box = box_called(input.head[0]);
    Reply reply{.box = box,
                .revision = {1, std::stoul(input.head.at(2).substr(1))},
                .held = read_claims(scenario_, box, input)};
    const auto link = tcc::find_link(state_, box);
    reply.version = link ? state_.ledger.links[*link].version : state_.ledger.latest;
    if (input.clause("old")) --reply.version.sequence;
    if (input.clause("stray")) reply.train = TrainId{1};
    if (const auto words = input.clause("confirmed")) reply.confirmed = std::stod(words->at(1));
    if (const auto words = input.clause("limit")) reply.limits.front() = std::stod(words->at(1));
    return reply;
  }

  void save(const tcc::Changes& changes) {
    if (changes.save) disk_ = state_.saved();
    EXPECT_TRUE(disk_ == state_.saved()) << "SAFE-7: the ledger is not saved";
  }

  std::string in_words(const tcc::Changes& changes) {
    save(changes);
    return (changes.save ? "saves\n" : "") + requests(changes) + news();
  }

  [[nodiscard]] std::string requests(const tcc::Changes& changes) const {
    std::string text;
    for (const BoxId box : changes.send) {
      const Request request = tcc::request_on(config_->id, state_, tcc::find_link(state_, box).value(), 0);
      Words parts = words_of(scenario_, box, request.wants.claims);
      if (request.wants.passed) parts.push_back(fmt::format("passed {}", name_of(*request.wants.passed)));
      if (request.wants.visits != Wants{}.visits)
        parts.push_back(fmt::format("visits {}", fmt::join(request.wants.visits, " ")));
      text += fmt::format("asks {} v{}.{}: {}\n", scenario_[box].name, request.version.epoch,
                          request.version.sequence, joined(parts));
    }
    return text;
  }

  [[nodiscard]] std::string permission(Seconds since) const {
    Words gates;
    const Leg& leg = config_->journey->legs[state_.progress.leg];
    for (GateIndex gate = state_.progress.cleared; gate < leg.gates_end; ++gate) {
      if (tcc::may_pass(*config_, state_, gate, since))
        gates.push_back(scenario_[config_->journey->gates[gate].box].name);
    }
    return fmt::format("may pass {}\n", joined(gates));
  }

  std::string news() {
    const std::string now = permission(0);
    return std::exchange(permission_, now) == now ? "" : now;
  }

  [[nodiscard]] std::string status() const {
    const tcc::Progress& progress = state_.progress;
    std::string text = fmt::format("leg {}, stages {}, cleared {}\n", index(progress.leg),
                                   index(progress.stages), index(progress.cleared));
    if (tcc::can_advance(*config_, state_)) text += "  can advance\n";
    for (std::size_t i = 0; i < state_.contacts.size(); ++i) {
      const Link& link = state_.ledger.links[i];
      Words parts = words_of(scenario_, link.box, link.held);
      if (state_.contacts[i].confirmed) parts.emplace_back("confirmed");
      if (link.releasing) parts.emplace_back("releasing");
      text += fmt::format("  at {}: {}\n", scenario_[link.box].name, joined(parts));
    }
    return text;
  }

  Scenario scenario_;
  std::optional<Plan> plan_;
  std::shared_ptr<Journey> journey_;
  std::optional<tcc::Config> config_;
  tcc::State state_;
  tcc::Saved disk_;
  std::string permission_ = "may pass nothing\n";
};

TEST(train_computer, asks_for_a_hop_in_order_and_releases_it_behind) {
  check<TrainUnderTest>("tests/tcc/core/hops.txt");
}

TEST(train_computer, believes_only_what_is_current) {
  check<TrainUnderTest>("tests/tcc/core/replies.txt");
}

TEST(train_computer, gives_up_only_what_it_cannot_reach) {
  check<TrainUnderTest>("tests/tcc/core/cancels.txt");
}

TEST(train_computer, keeps_what_it_can_reach_whatever_the_plan_claims) {
  check<TrainUnderTest>("tests/tcc/core/reach.txt");
}

TEST(train_computer, reverses_and_repeats) {
  check<TrainUnderTest>("tests/tcc/core/reversals.txt");
}

}  // namespace
}  // namespace railmesh::transcript
