#pragma once

// Small lines for tests, and a way to run them and look at what happened.

#include <gmock/gmock.h>

#include <string>

#include "formats/scenario_file.hpp"
#include "simulator/memory/memory_controllers.hpp"
#include "simulator/session.hpp"

namespace railmesh::test {

inline constexpr const char* kTypes = R"(
train_types:
  - {id: dmu, length: 42, max_speed: 120, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1, brake_delay: 2}
  - {id: freight, length: 550, max_speed: 80, acceleration: 0.2, service_brake: 0.3, emergency_brake: 0.55, brake_delay: 12}
)";

//  A.1 ─╮          ╭─ L.1 ─╮          ╭─ B.1
//  A.2 ─PA── S1 ──P1─ L.2 ─P2── S2 ──PB─ B.2      with crossing X on S1, and buffers at the ends
inline const std::string kOneLoop = std::string(R"(
railmesh: 1
segments:
  - {id: A.1, length: 700, speed: 60, station: A}
  - {id: A.2, length: 700, speed: 60, station: A}
  - {id: S1, length: 4000, speed: 100, halts: {Moor: 3000}}
  - {id: L.1, length: 300, speed: 60, station: L}
  - {id: L.2, length: 300, speed: 60, station: L}
  - {id: S2, length: 3000, speed: 80}
  - {id: B.1, length: 700, speed: 60, station: B}
  - {id: B.2, length: 700, speed: 60, station: B}
boxes:
  - {id: EA1, kind: buffer, b: A.1}
  - {id: EA2, kind: buffer, b: A.2}
  - {id: PA, kind: point, a: [A.1, A.2], b: S1}
  - {id: X, kind: crossing, across: {S1: 2000}}
  - {id: P1, kind: point, a: S1, b: [L.1, L.2]}
  - {id: P2, kind: point, a: [L.1, L.2], b: S2}
  - {id: PB, kind: point, a: S2, b: [B.1, B.2]}
  - {id: EB1, kind: buffer, a: B.1}
  - {id: EB2, kind: buffer, a: B.2})") +
                                    kTypes;

inline const std::string kOneTrain =
    kOneLoop + "trains:\n  - {id: Down, type: dmu, start: A.1, stops: [L, B.1]}\n";
inline const std::string kMeet = kOneTrain + "  - {id: Up, type: dmu, start: B.2, stops: [L, A.2]}\n";

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

class Day final : public Observer {
 public:
  template <typename T>
  using Timed = std::vector<std::pair<Seconds, T>>;

  explicit Day(const std::string& text, std::uint64_t seed = 1)
      : scenario(parse_scenario(text)),
        plan(make_plan(scenario)),
        outcome(simulator::simulate(scenario, plan, seed, {this})) {}

  void on_event(Seconds time, const Event& event) override { events.emplace_back(time, event); }

  template <typename T>
  [[nodiscard]] Timed<T> all() const {
    Timed<T> found;
    for (const auto& [time, event] : events) {
      if (const auto* one = std::get_if<T>(&event)) found.emplace_back(time, *one);
    }
    return found;
  }

  [[nodiscard]] TrainId train(std::string_view name) const { return *scenario.trains.named(name); }
  [[nodiscard]] SegmentId segment(std::string_view name) const {
    return *scenario.network.segments.named(name);
  }

  // When the train's front first came onto the segment, or infinity.
  [[nodiscard]] Seconds entered(std::string_view name, std::string_view place) const {
    for (const auto& [time, moved] : all<TrainMoved>()) {
      if (moved.train == train(name) && contains(moved.segments, segment(place))) return time;
    }
    return kInfinity;
  }

  [[nodiscard]] Speed top_speed_on(std::string_view place) const {
    Speed top = 0;
    for (const auto& [time, moved] : all<TrainMoved>()) {
      if (contains(moved.segments, segment(place))) top = std::max(top, moved.speed);
    }
    return top;
  }

  [[nodiscard]] static std::vector<std::string> rules(const std::vector<Finding>& findings) {
    std::vector<std::string> names(findings.size());
    std::ranges::transform(findings, names.begin(), &Finding::rule);
    return names;
  }

  Scenario scenario;
  Plan plan;
  Timed<Event> events;
  simulator::Outcome outcome;
};

MATCHER(EndsWell, "ends ok with every train home") {
  for (const Finding& violation : arg.outcome.violations) *result_listener << violation.text << "; ";
  return arg.outcome.verdict == Verdict::ok && std::ranges::all_of(arg.outcome.trains, [](const auto& train) {
           return train.finished_at.has_value();
         });
}

inline void PrintTo(const Day& day, std::ostream* out) {
  *out << name_of(day.outcome.verdict) << " after " << day.outcome.simulated << " s";
}

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

}  // namespace railmesh::test
