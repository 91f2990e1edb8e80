#include "formats/scenario_file.hpp"

#include <gmock/gmock.h>

#include "formats/yaml.hpp"
#include "tests/formats/support.hpp"

namespace railmesh {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr std::string_view kLine = R"(railmesh: 1
segments:
  - {id: S1, length: 4000, speed: 100, gradient: -2.3, halts: {Moor: 2500}}
  - {id: 007, length: 300, station: Lée, coordinates: [[54.1, -4.5], [54.2, -4.6]]}
  - {id: no, length: 300, station: Lée, direction: ba}
boxes:
  - {id: In, kind: portal, b: S1}
  - {id: P1, kind: point, a: S1, b: [007, no]}
  - {id: E1, kind: buffer, a: 007}
  - {id: E2, kind: buffer, a: no}
  - {id: X1, kind: crossing, across: {S1: 1200}}
)";
constexpr std::string_view kTraffic = R"(train_types:
  - {id: dmu, length: 42, max_speed: 120, acceleration: 0.8}
trains:
  - {id: T1, type: dmu, start: In, depart: 07:30, stops: [Moor, {at: Lée, dwell: 9, depart: 25:00:05}, In]}
  - {id: T2, type: dmu, start: no, stops: [S1]}
faults:
  - {at: 600, kind: crash, target: P1, for: 45, after_effects: 2}
commands:
  - {at: 5, do: limit, target: S1, speed: 30}
)";

std::string sample(std::string_view old_text = "", std::string_view new_text = "") {
  std::string text = std::string(kLine).append(kTraffic);
  return text.replace(text.find(old_text), old_text.size(), new_text);
}

std::string refusal(const std::string& text) {
  return refusal_of([&] { parse_scenario(text, "f.yaml"); });
}

TEST(ScenarioFile, names_stay_text_and_quantities_become_si) {
  const Scenario scenario = parse_scenario(sample());
  EXPECT_EQ(scenario[SegmentId{1}].name, "007");
  EXPECT_EQ(scenario[SegmentId{2}].name, "no");
  EXPECT_EQ(scenario[SegmentId{0}].speed, from_kmh(100));
  EXPECT_DOUBLE_EQ(scenario[SegmentId{0}].gradient, -0.0023);
  const Train& train = scenario[TrainId{0}];
  EXPECT_EQ(train.depart, 27000);
  EXPECT_THAT(train.stops[0].platforms, ElementsAre(Platform{SegmentId{0}, 2500}));
  EXPECT_EQ(train.stops[0].dwell, 30);
  EXPECT_THAT(train.stops[1].platforms, ElementsAre(Platform{SegmentId{1}}, Platform{SegmentId{2}}));
  EXPECT_EQ(train.stops[1].depart, 90005);
  EXPECT_EQ(train.stops[2].portal, BoxId{0});
  EXPECT_EQ(scenario.commands[0].instruction.by, "scenario");
}

TEST(ScenarioFile, each_mistake_is_named_with_its_line) {
  const std::vector<std::array<std::string_view, 3>> mistakes{
      {"length: 4000", "lenght: 4000", R"(f.yaml:3: unknown key "lenght"; did you mean "length"?)"},
      {"length: 4000", "length: 4000, length: 1", R"(:3: the key "length" is given twice)"},
      {"length: 4000", "length: 4000, Length: 1", R"(:3: the key "Length" is given twice)"},
      {"length: 4000", "length: 4000,5", "decimal point"},
      {"length: 4000", "length: -4", R"(:3: "length" must be at least)"},
      {"length: 4000", "length: .inf", R"(:3: "length" must be a finite number)"},
      {"length: 4000", "length: nan", R"(:3: "length" must be a finite number)"},
      {"Moor: 2500", "Moor: 4001", ":3: halt Moor lies at 4001 m, outside"},
      {"id: no,", "id: 007,", R"(:5: the id "007" is used by more than one segment)"},
      {"b: S1}", "b: S9}", R"(:7: unknown segment "S9")"},
      {"kind: point", "kind: piont", R"(did you mean "point"?)"},
      {"railmesh: 1", "railmesh: 2\nnovelty: 1", ":1: the file has format version 2"},
      {"acceleration: 0.8", "acceleration: 1, service_brake: 1, emergency_brake: 0.5", ":13: the emergency"},
      {"length: 42", "length: 301", ":16: train T2 is 301 m long and does not fit"},
      {"start: In", "start: no", ":16: trains T1 and T2 both start on segment no"},
      {"start: no", "start: Lée", "name a segment such as 007"},
      {"id: T2", "id: P1", "both a box and a train"},
      {"07:30", "07:61", R"(:15: "depart" must be)"},
      {"[Moor,", "[Mor,", R"(unknown stop "Mor")"},
      {"[Moor,", "[In,", "make that its last stop"},
      {"[S1]}", "[S1, no], repeat: true}", R"(add "until")"},
      {"In]}", "In], repeat: true}", "cannot repeat"},
      {"crash, target: P1", "barrier_jam, target: P1", ":18: barrier_jam does not apply to point P1"},
      {"target: P1", "target: E1", "has no controller"},
      {"do: limit", "do: block", R"(:20: only "do: limit")"},
      {"  - {id: In", "\t- {id: In", ":7: YAML does not allow a tab"},
      {"stops: [S1]}", "stops: [S1}", ":16: this is not valid YAML"},
      {"kind: point,", "kind:\u00A0point: x:\u00A0[,", "no-break space"},
      {"faults:", "---\nfaults:", "a second document"},
  };
  for (const auto& [right, wrong, message] : mistakes)
    EXPECT_THAT(refusal(sample(right, wrong)), HasSubstr(message));
  EXPECT_THAT(refusal(""), HasSubstr("empty"));
}

TEST(ScenarioFile, a_number_that_looks_like_a_clock_time_stays_seconds_with_a_warning) {
  for (const auto& [written, seconds, meant] :
       std::vector<std::tuple<std::string, Seconds, std::string>>{{"09.50", 9.5, "09:50"},
                                                                  {"0730", 730, "07:30"},
                                                                  {"9.50", 9.5, "9:50"},
                                                                  {"'17.45'", 17.45, "17:45"}}) {
    const Scenario scenario = parse_scenario(sample("07:30", written), "f.yaml");
    EXPECT_EQ(scenario[TrainId{0}].depart, seconds);
    EXPECT_THAT(scenario.warnings,
                ElementsAre(AllOf(HasSubstr(R"(f.yaml:15: "depart")"), HasSubstr("write " + meant))));
  }
  for (const char* plain : {"1011", "0", "0.25", "9.5", "12.75", "600.25", "07:30", "00:00:30"})
    EXPECT_THAT(parse_scenario(sample("07:30", plain)).warnings, ElementsAre()) << plain;
  EXPECT_THAT(parse_scenario(sample("dwell: 9", "dwell: 9.25")).warnings, ElementsAre());
}

TEST(ScenarioFile, a_blank_value_takes_the_default_with_a_warning) {
  for (const char* blank : {"speed: ,", "speed: ~,", "speed: null,"}) {
    const Scenario scenario = parse_scenario(sample("speed: 100,", blank), "f.yaml");
    EXPECT_EQ(scenario[SegmentId{0}].speed, from_kmh(80));
    EXPECT_THAT(scenario.warnings, ElementsAre(HasSubstr(R"(f.yaml:3: "speed" has no value)")));
  }
}

TEST(ScenarioFile, expansion_and_nesting_are_bounded) {
  std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x]\n";
  for (int level = 1; level < 12; ++level) {
    bomb += "a" + std::to_string(level) + ": &a" + std::to_string(level) + " [";
    for (int i = 0; i < 8; ++i) bomb += "*a" + std::to_string(level - 1) + ", ";
    bomb += "]\n";
  }
  EXPECT_THAT(refusal(bomb), HasSubstr("aliases written out"));
  EXPECT_THAT(refusal(std::string(100'000, '[')), HasSubstr("nest deeper"));
  EXPECT_THAT(refusal("a: &a [*a]"), HasSubstr("before any complete"));
}

TEST(ScenarioFile, the_way_that_it_was_saved_makes_no_difference) {
  std::string latin1 = sample();
  for (std::size_t at = 0; (at = latin1.find("é")) != std::string::npos;) latin1.replace(at, 2, "\xE9");
  std::string windows = "\xFF\xFE";
  for (const char letter : latin1) {
    if (letter == '\n') windows += {'\r', '\0'};
    windows += {letter, '\0'};
  }
  const std::string clean = scenario_text(parse_scenario(sample()));
  for (const std::string& text : {latin1, windows, sample() + "# caf\xE9", "\xEF\xBB\xBF" + sample(),
                                  sample("kind: point", "KIND: Point"),
                                  sample("{id: E2, kind: buffer", "{<<: {kind: buffer, id: x}, id: E2")}) {
    EXPECT_EQ(scenario_text(parse_scenario(text)), clean);
  }
}

TEST(ScenarioFile, json_may_escape_any_character) {
  const yaml::Document document(R"({"name": "\ud83d\ude82 \u00e9 \\ud83d"})", "f.json");
  EXPECT_EQ(document.root().at("name").text(), R"(🚂 é \ud83d)");
}

TEST(ScenarioText, awkward_names_and_numbers_come_back_exactly) {
  Scenario scenario = parse_scenario(sample());
  scenario.train_types[TrainTypeId{0}].traction =
      Traction{{{0, 9e4}, {10.0 / 3, 1e4}}, 88e3, 1.08, {1, 2, 3}};
  int round = 0;
  for (const std::string name : {"null", "~", "a: b", "- x", "#", "\"\\", "two\nlines", " x ", "<<", "1e3",
                                 "a,b", "\u2028", "*x", "é"}) {
    Segment& segment = scenario.network.segments[SegmentId{0}];
    segment.name = scenario.trains[TrainId{1}].stops[0].name = scenario.name = name;
    segment.speed = 7 + ++round / 7.0;
    segment.gradient = round / 977.0;
    const Scenario again = parse_scenario(scenario_text(scenario));
    EXPECT_EQ(again[SegmentId{0}].name, name);
    EXPECT_EQ(again[SegmentId{0}].speed, segment.speed);
    EXPECT_EQ(again[SegmentId{0}].gradient, segment.gradient);
    EXPECT_EQ(again.faults, scenario.faults);
    EXPECT_EQ(again.commands, scenario.commands);
    EXPECT_EQ(again.type_of(TrainId{0}).traction->effort[1].speed, 10.0 / 3);
    EXPECT_EQ(scenario_text(again), scenario_text(scenario));
  }
}

TEST_F(InFolder, a_scenario_borrows_its_line_and_a_cycle_is_refused) {
  const auto line = put("line.yaml", kLine);
  const auto day = put("day.yaml", std::string("railmesh: 1\nline: line.yaml\n").append(kTraffic));
  EXPECT_EQ(read_scenario(day)[SegmentId{0}].source.file, line);
  EXPECT_THAT(scenario_inputs(day), ElementsAre(day, line));
  put("line.yaml", "railmesh: 1\nline: ./day.yaml\n");
  EXPECT_THAT(refusal_of([&] { read_scenario(day); }),
              HasSubstr("line.yaml:2: \"line\" leads round in a cycle"));
}

}  // namespace
}  // namespace railmesh
