#include "formats/scenario_file.hpp"
#include "switchbox/core.hpp"
#include "switchbox/setup/setup.hpp"
#include "tests/transcript.hpp"

namespace railmesh::transcript {
namespace {

constexpr std::string_view kYard = R"(
railmesh: 1
segments:
  - {id: W, length: 300}
  - {id: A1, length: 300}
  - {id: A2, length: 300}
  - {id: S, length: 2000}
  - {id: C, length: 500, direction: ab}
  - {id: E1, length: 300}
  - {id: E2, length: 300}
boxes:
  - {id: J, kind: boundary, a: W, b: A1}
  - {id: P, kind: point, a: [A1, A2], b: S}
  - {id: K, kind: boundary, a: S, b: C}
  - {id: Q, kind: point, a: C, b: [E1, E2]}
  - {id: X, kind: crossing, across: {A1: 150, A2: 150}}
  - {id: Y, kind: crossing, across: {W: 150}}
  - {id: w, kind: buffer, b: W}
  - {id: a, kind: buffer, b: A2}
  - {id: e1, kind: buffer, a: E1}
  - {id: e2, kind: buffer, a: E2}
train_types:
  - {id: long, length: 180, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
trains:
  - {id: T1, type: long, start: E1, stops: []}
  - {id: T2, type: long, start: E2, stops: []}
  - {id: T3, type: long, start: W, stops: []}
)";

constexpr auto kTimerNames = words("warning", "barriers", "closure", "detection", "dispute", "repeat");

struct Yard {
  Yard() {
    plan.orders[*scenario.network.segments.named("C")] = {TrainId{1}, TrainId{2}, TrainId{0}, TrainId{1}};
  }
  Scenario scenario = parse_scenario(kYard);
  Plan plan = make_plan(scenario);
};

const Yard& yard() {
  static const Yard one;
  return one;
}

TrainId train_called(const std::string& name) {
  return static_cast<TrainId>(std::stoi(name.substr(1)) - 1);
}

// "v2", or "v3.2" in another epoch than the first.
Version version_called(const std::string& word) {
  const Words parts = split(word.substr(1), '.');
  return {static_cast<std::uint32_t>(parts.size() > 1 ? std::stoi(parts[0]) : 1),
          static_cast<std::uint32_t>(std::stoi(parts.back()))};
}

template <std::size_t Size, typename Names>
std::string set_in_words(const std::bitset<Size>& set, const Names& names) {
  Words parts;
  for (std::size_t i = 0; i < Size; ++i) {
    if (set[i]) parts.emplace_back(names[i]);
  }
  return joined(parts);
}

class BoxUnderTest {
 public:
  std::string take(const std::string& text) {
    const Words statements = split(text, ';');
    const Input input(statements.at(0));
    if (input.head[0] == "status") return status();
    const switchbox::State before = state_;
    const switchbox::Effects effects = run(input, statements);
    if (effects.save) disk_ = state_.durable;
    EXPECT_TRUE(disk_ == state_.durable) << "SAFE-7: not saved after" << text;
    return in_words(effects) + signs_since(before);
  }

 private:
  switchbox::Effects run(const Input& input, const Words& statements) {
    const Words& head = input.head;
    if (head[0] == "seed" || head[0] == "blank") {
      const BoxId box = scenario_.network.boxes.named(head.at(1)).value();
      config_ = switchbox::configure(scenario_, yard().plan, box);
      disk_ = head[0] == "seed" ? switchbox::seed(scenario_, yard().plan, box) : switchbox::Durable{};
    } else if (head[0] != "restart") {
      return switchbox::step(config_, state_, event(input, statements));
    }
    state_ = {disk_};
    return switchbox::start(config_, state_);
  }

  [[nodiscard]] switchbox::Event event(const Input& input, const Words& statements) const {
    const Words& head = input.head;
    if (head[0] == "read") return reading(input);
    if (head[0] == "lose") return switchbox::FieldLost{};
    if (head[0] == "elapse") {
      return switchbox::Elapsed{
          static_cast<switchbox::Timer>(std::ranges::find(kTimerNames, head.at(1)) - kTimerNames.begin())};
    }
    if (head[0] == "commission") return BoxCommand{commission(head, statements)};
    return head[0].starts_with('T') ? switchbox::Event{request(input)} : command(head);
  }

  // "T1 asks v2: S ab, passed ab, visits 1 2, sent 5, life 2, receipt 3, to Q"
  [[nodiscard]] Request request(const Input& input) const {
    Request request{train_called(input.head[0]),
                    config_.id,
                    version_called(input.head.at(2)),
                    {read_claims(scenario_, config_.id, input)}};
    if (const auto words = input.clause("passed")) request.wants.passed = from_name<Heading>(words->at(1));
    if (const auto words = input.clause("visits"))
      request.wants.visits.at(std::stoi(words->at(1))) = std::stoi(words->at(2));
    if (const auto words = input.clause("sent")) request.sent = std::stod(words->at(1));
    if (const auto words = input.clause("life")) request.life = Life{std::stoul(words->at(1))};
    if (const auto words = input.clause("receipt"))
      request.receipt = {state_.durable.incarnation, std::stoul(words->at(1))};
    if (const auto words = input.clause("to"))
      request.box = scenario_.network.boxes.named(words->at(1)).value();
    return request;
  }

  // "read: point 0, road closed, occupied WAY, count WAY N"
  static BoxReading reading(const Input& input) {
    BoxReading reading;
    if (const auto words = input.clause("point")) reading.point = Way(std::stoi(words->at(1)));
    if (const auto words = input.clause("road")) reading.road = from_name<RoadState>(words->at(1)).value();
    if (const auto words = input.clause("occupied"))
      reading.sensors.at(std::stoi(words->at(1))).occupied = true;
    if (const auto words = input.clause("count"))
      reading.sensors.at(std::stoi(words->at(1))).count = std::stoi(words->at(2));
    return reading;
  }

  // "commission 7; T1 states v2: S ab". With "unwanted", the train holds that and wants nothing. After
  // "commission 7 forgotten" nobody remembers the rules of track 2.
  [[nodiscard]] CommissionBox commission(const Words& head, const Words& statements) const {
    CommissionBox command{static_cast<std::uint32_t>(std::stoi(head.at(1)))};
    if (head.back() == "forgotten") command.rules.back() = {.blocked = true, .forgotten = true};
    for (const std::string& statement : std::span(statements).subspan(1)) {
      const Input input(statement);
      const Request said = request(input);
      command.records.push_back(
          {said.train, said.version, input.clause("unwanted") ? Wants{} : said.wants, said.wants.claims, 0});
    }
    return command;
  }

  static BoxCommand command(const Words& head) {
    const auto track = [&] { return static_cast<Track>(std::stoi(head.at(1))); };
    const std::string& verb = head[0];
    if (verb == "block" || verb == "unblock") return SetBlocked{track(), verb == "block"};
    if (verb == "limit")
      return SetLimit{track(), head.at(2) == "none" ? std::nullopt : std::optional(std::stod(head[2]))};
    if (verb == "mode") return SetMode{from_name<CrossingMode>(head.at(1)).value()};
    if (verb == "prepare")
      return Prepare{{std::stoul(head.at(4)), track(), from_name<Direction>(head.at(2)).value()}};
    if (verb == "commit" || verb == "abort") return Decide{std::stoul(head.at(1)), verb == "commit"};
    if (verb == "withdraw") return Withdraw{train_called(head.at(1))};
    if (verb == "fence")
      return Fence{train_called(head.at(1)), static_cast<std::uint32_t>(std::stoi(head.at(2))),
                   Life{head.size() > 3 ? std::stoul(head.at(4)) : 0}};
    EXPECT_EQ(verb, "release");
    return Release{};
  }

  [[nodiscard]] std::string in_words(const switchbox::Effects& effects) const {
    std::string text;
    if (!effects.refusal.empty()) text += fmt::format("refuses: {}\n", effects.refusal);
    if (effects.save) text += "saves\n";
    if (const auto& outputs = effects.outputs) {
      Words parts;
      if (outputs->point) parts.push_back(fmt::format("point {}", index(*outputs->point)));
      if (outputs->close_road) parts.emplace_back("road shut");
      text += fmt::format("drives {}\n", joined(parts));
    }
    for (const Reply& reply : effects.messages) text += in_words(reply);
    return text;
  }

  [[nodiscard]] std::string in_words(const Reply& reply) const {
    Words parts = words_of(scenario_, reply.box, reply.held);
    if (reply.confirmed) parts.push_back(fmt::format("confirmed {}", *reply.confirmed));
    if (reply.obstacle != Obstacle::none) {
      parts.push_back(fmt::format("waits for {}{}", name_of(reply.obstacle),
                                  reply.blocker ? " " + scenario_[*reply.blocker].name : ""));
    }
    if (reply.life > Life::first) parts.push_back(fmt::format("life {}", index(reply.life)));
    if (reply.asks_receipt) parts.emplace_back("receipt please");
    if (reply.overdue) parts.emplace_back("overdue");
    for (const auto& limit : reply.limits) {
      if (limit) parts.push_back(fmt::format("limit {}", *limit));
    }
    return fmt::format("tells {} v{}.{} r{}.{}: {}\n", scenario_[reply.train].name, reply.version.epoch,
                       reply.version.sequence, reply.revision.incarnation, reply.revision.counter,
                       joined(parts));
  }

  [[nodiscard]] std::string signs_since(const switchbox::State& before) const {
    std::string text;
    const switchbox::Timers timers = switchbox::running_timers(state_);
    if (timers != switchbox::running_timers(before))
      text += fmt::format("times {}\n", set_in_words(timers, kTimerNames));
    const Alarms raised = switchbox::alarms(state_);
    const bool is_first_start = before.durable.incarnation == 0;
    if (raised != (is_first_start ? Alarms{} : switchbox::alarms(before))) {
      text += fmt::format("alarms {}\n", set_in_words(raised, names(Alarm{})));
    }
    return text;
  }

  [[nodiscard]] std::string status() const {
    const BoxStatus status = switchbox::status(config_, state_);
    std::string text = status.mode == CrossingMode::closed ? "keeps its road shut\n" : "";
    for (const Record& record : status.records) {
      Words parts = words_of(scenario_, config_.id, record.held);
      if (record.count_at_lock) parts.push_back(fmt::format("since count {}", *record.count_at_lock));
      text += fmt::format("{} holds {}\n", scenario_[record.train].name, joined(parts));
    }
    return text;
  }

  const Scenario& scenario_ = yard().scenario;
  switchbox::Config config_;
  switchbox::State state_;
  switchbox::Durable disk_;
};

TEST(switch_box, reserves_each_segment_for_one_train) {
  check<BoxUnderTest>("tests/switchbox/reservations.txt");
}

TEST(switch_box, locks_points_and_releases_them_on_two_witnesses) {
  check<BoxUnderTest>("tests/switchbox/points.txt");
}

TEST(switch_box, keeps_the_road_shut_for_every_train) {
  check<BoxUnderTest>("tests/switchbox/crossings.txt");
}

TEST(switch_box, obeys_the_operator_only_where_that_is_safe) {
  check<BoxUnderTest>("tests/switchbox/commands.txt");
}

}  // namespace
}  // namespace railmesh::transcript
